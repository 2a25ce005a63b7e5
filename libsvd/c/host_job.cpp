// The host behind svd_job: datasets and results are in memory.

#include <algorithm>

#include "base/message.hpp"
#include "c/boundary.hpp"
#include "c/descriptions.hpp"
#include "c/host_crs.hpp"
#include "c/result.hpp"
#include "job/job.hpp"
#include "operations/raster/site_renderer.hpp"
#include "operations/registry.hpp"

struct svd_job {
  const svd::Operation* operation = nullptr;
  std::vector<std::pair<std::string, std::string>> options{};
  std::deque<svd::detail::c::HostDataset> datasets{};
  svd::detail::Crs output_crs{};
};

namespace svd::detail::c {
namespace {

// The proper name of a dataset option, or an empty one for the source.
std::string dataset_option(const svd_job& job, const char* name) {
  if (name == nullptr || *name == '\0') return {};
  const Option& option = find_option(*job.operation, name);
  if (option.kind != OptionKind::dataset) {
    throw UsageError(mention(option.name) + " takes a value, not a dataset");
  }
  return option.name;
}

std::size_t dataset_number(const svd_job& job, const std::string& option) {
  const auto found = std::ranges::find(job.datasets, option, &HostDataset::option);
  if (found != job.datasets.end()) return static_cast<std::size_t>(found - job.datasets.begin());
  throw UsageError(option.empty() ? job.operation->name + " needs a source"
                                  : "no dataset has been given for " + mention(option));
}

Plan plan_of(const svd_job& job) {
  Request request{.operation = job.operation->name, .options = job.options};
  if (job.output_crs.is_known()) request.options.emplace_back("t_srs", "given");
  std::vector<std::string> datasets;
  for (const HostDataset& dataset : job.datasets) {
    if (!dataset.option().empty()) datasets.push_back(dataset.option());
  }
  return plan_for(request, datasets);
}

class HostJob final : public Job {
 public:
  // Of the request, it takes only the callbacks.
  HostJob(const svd_job& job, const Request& request)
      : Job(plan_of(job), request), job_(job), spelling_(request.spell_option) {}

  [[nodiscard]] std::vector<std::uint8_t> needed_fields(const std::string& option) const {
    return job_.datasets[dataset_number(job_, option)].needed_fields(read_options(option));
  }

  std::unique_ptr<svd_result> make_result() {
    if (work().tile && can_be_tiled()) {
      note("{tile} is ignored, since the features are in memory; the result is the same"_msg);
    }
    const bool is_raster = operation().output == OutputKind::raster;
    result_->outcome = is_raster ? run([&] { result_->set_pixels(draw()); }) : run();
    for (std::string& text : result_->outcome.notes) text = spelled(text, spelling_);
    return std::move(result_);
  }

 private:
  std::unique_ptr<FeatureReader> open_reader(const ReadOptions& options) override {
    RowChoice choice;
    if (options.option.empty()) {
      choice.where = arguments().text("where");
      if (arguments().has("select")) choice.select = arguments().texts("select");
    }
    return job_.datasets[dataset_number(job_, options.option)].open(options, choice, diagnostics());
  }

  Sinks open_sinks() override {
    const bool has_layers = operation().output == OutputKind::vector;
    return {.result = has_layers ? sink_into(result_->layers, job_.datasets) : nullptr,
            .rejects = sink_into(result_->rejects, job_.datasets)};
  }

  Crs output_crs() override { return job_.output_crs; }

  Pixels draw() {
    const auto& raster_options = options<RasterOptions>();
    const Sites sites = load_sites(stage(0, 0.15));
    const FeatureSet& features = sites.features;
    const RasterWindow window = raster_window(raster_options, source(), sites.projection,
                                              features.footprint(), features.bounds());
    SiteRenderer renderer(sites, raster_sites_of(features), raster_options, builder(),
                          stage(0.15, 0.25));
    renderer.note_device(*this);

    Pixels pixels{window.extent, window.width, window.height};
    if (raster_options.is_picture) {
      pixels.rgba = renderer.paint(window, stage(0.25, 1)).rgba;
      return pixels;
    }
    Raster drawn = renderer.draw(window, stage(0.25, 1));
    if (raster_options.has_distances) pixels.distances = std::move(drawn.distances);
    if (!raster_options.has_ids) return pixels;
    pixels.ids.reserve(drawn.features.size());
    for (const std::uint32_t feature : drawn.features) {
      pixels.ids.push_back(feature == no_feature ? -1 : features.fid(feature % features.size()));
    }
    return pixels;
  }

  const svd_job& job_;
  OptionSpelling spelling_;
  std::unique_ptr<svd_result> result_ = std::make_unique<svd_result>();
};

}  // namespace

extern "C" {

svd_error* svd_job_new(const char* operation, svd_job** job) {
  return guarded([&] {
    required(job, "job");
    *job = new svd_job{&find_operation(required(operation, "operation"))};
  });
}

void svd_job_free(svd_job* job) { delete job; }

svd_error* svd_job_set_option(svd_job* job, const char* option, const char* value) {
  return guarded([&] {
    const Option& found = find_option(*required(job, "job")->operation, required(option, "option"));
    if (found.kind == OptionKind::dataset) {
      throw UsageError(mention(found.name) + " takes features here, not a path");
    }
    if (needs_gdal(found)) {
      throw UsageError(mention(found.name) +
                       " is for files that GDAL reads and writes, not for features in memory");
    }
    const std::string text = value != nullptr ? value : "";
    Arguments(*job->operation).add(found, text);  // Refuses a malformed value at once.
    job->options.emplace_back(found.name, text);
  });
}

svd_error* svd_job_set_output_crs(svd_job* job, const svd_crs* crs) {
  return guarded([&] { required(job, "job")->output_crs = crs_of(crs); });
}

svd_error* svd_job_add_dataset(svd_job* job, const char* option, const svd_dataset* dataset) {
  return guarded([&] {
    const std::string name = dataset_option(*required(job, "job"), option);
    if (std::ranges::count(job->datasets, name, &HostDataset::option) > 0) {
      throw UsageError((name.empty() ? "the source" : mention(name)) + " is given twice");
    }
    job->datasets.emplace_back(job->datasets.size(), name, *required(dataset, "dataset"));
  });
}

svd_error* svd_job_needed_fields(const svd_job* job, const char* option, uint8_t* is_needed) {
  return guarded([&] {
    const std::string name = dataset_option(*required(job, "job"), option);
    const std::vector<std::uint8_t> needed = HostJob(*job, {}).needed_fields(name);
    std::ranges::copy(needed, array_of(is_needed, needed.size(), "is_needed").begin());
  });
}

svd_error* svd_job_add_rows(svd_job* job, const char* option, const svd_rows* rows) {
  return guarded([&] {
    const std::string name = dataset_option(*required(job, "job"), option);
    job->datasets[dataset_number(*job, name)].add(*required(rows, "rows"));
  });
}

svd_error* svd_job_run(const svd_job* job, const svd_callbacks* callbacks, svd_result** result) {
  return guarded([&] {
    required(result, "result");
    Request request;
    set_callbacks(request, callbacks);
    *result = HostJob(*required(job, "job"), request).make_result().release();
  });
}

}  // extern "C"

}  // namespace svd::detail::c
