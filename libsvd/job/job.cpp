#include "job/job.hpp"

#include <tbb/task_arena.h>

#include <cmath>
#include <numbers>
#include <utility>

#include "base/cancel.hpp"
#include "base/message.hpp"
#include "base/names.hpp"
#include "base/secrets.hpp"
#include "globe/ellipsoid.hpp"

namespace svd::detail {
namespace {

std::optional<double> tolerance_in(const Crs& crs, const WorkOptions& work) {
  if (!work.tolerance) return std::nullopt;
  if (crs.is_geographic() && (work.tolerance->is_metres || !work.is_planar)) {
    return work.tolerance->value / (crs.unit() * crs.semi_major_axis() * std::numbers::pi / 180);
  }
  return work.tolerance->value / (work.tolerance->is_metres ? crs.unit() : 1);
}

// The unit of the plane that data in this box is worked on in. Empty if unknown.
std::string working_unit(const Crs& crs, const Box& bounds, bool is_planar) {
  if (!crs.is_known()) return {};
  if (crs.is_geographic() && !is_planar) return "metres";
  if (crs.is_geographic()) return crs.unit() == 1 ? "degrees" : "";
  if (crs.unit() == 1) return "metres";
  if (bounds.is_empty()) return {};
  Shape corners;
  corners.points = {
      bounds.min, bounds.max, {bounds.min.x, bounds.max.y}, {bounds.max.x, bounds.min.y}};
  const ProjectionChooser chooser(crs, {.is_planar = is_planar});
  if (chooser.projection_for(Footprint(corners)).reprojects()) return "metres";
  const auto is_unit = [&](double metres) { return std::abs(crs.unit() - metres) < 1e-9; };
  if (is_unit(0.3048)) return "feet";
  if (is_unit(1200.0 / 3937)) return "US survey feet";
  return "units of " + number_text(crs.unit()) + " m";
}

std::string size_text(double bytes) {
  constexpr double megabyte = 1e6;
  const bool is_large = bytes >= 1e4 * megabyte;
  return std::to_string(std::llround(bytes / (is_large ? 1e3 * megabyte : megabyte))) +
         (is_large ? " GB" : " MB");
}

// Warns, while the source is still being read, if all of it will not fit in memory, and throws
// Error once the segments read are too many. `usable_bytes` is 0 if unknown.
FeatureSet load_within_memory(Source& source, double usable_bytes, double bytes_per_segment,
                              bool can_be_tiled, const Progress& progress) {
  constexpr double fair_sample = 1000;
  if (usable_bytes == 0) return FeatureSet::load(source, progress);
  const auto expected_features = static_cast<double>(source.feature_count().value_or(0));
  const auto shortfall = [&](double bytes) {
    return "about " + size_text(bytes) + ", and there are " + size_text(usable_bytes) +
           (can_be_tiled ? "; add {tile} with a size, such as {tile=10km}"_msg
                         : "; read a part of it with {spat} or {where}"_msg);
  };
  bool has_warned = false;
  return FeatureSet::load(source, progress, [&](const FeatureSet& read) {
    const std::size_t segments = read.segments().size();
    const double bytes = bytes_per_segment * static_cast<double>(segments);
    // Some data takes less than roads do, but not half as much.
    if (bytes > 2 * usable_bytes) {
      throw Error(source.name() + " would not fit in memory: its first " +
                  std::to_string(segments) + " segments need " + shortfall(bytes));
    }
    const auto features = static_cast<double>(read.size());
    const double times = features >= fair_sample ? expected_features / features : 1;
    const double expected = bytes * std::max(times, 1.0);
    if (expected > usable_bytes && !std::exchange(has_warned, true)) {
      source.diagnostics().warn(source.name() + " is unlikely to fit in memory: to judge by its " +
                                "first features, it needs " + shortfall(expected));
    }
  });
}

}  // namespace

class Job::CountingWriter final : public RowWriter {
 public:
  explicit CountingWriter(RowWriter& writer) : writer_(writer) {}

  void write(const Row& row) override {
    check_cancel();
    writer_.write(row);
    ++rows_;
  }

  [[nodiscard]] std::int64_t rows() const { return rows_; }

 private:
  RowWriter& writer_;
  std::int64_t rows_ = 0;
};

Job::Job(Plan plan, const Request& request)
    : plan_(std::move(plan)),
      work_{arguments().distance("tolerance"), arguments().distance("tile"),
            arguments().flag("planar"), arguments().flag("geodesic")},
      options_(plan_.definition.parse(arguments())),
      callbacks_(request),
      diagnostics_([this](const std::string& message) { callbacks_.warn(message); }),
      builder_(arguments(), plan_.definition.draws_shapes, diagnostics_) {
  arguments().forbid_together("planar", "geodesic");
  for (const std::string& warning : arguments().warnings()) diagnostics_.warn(warning);
}

Job::~Job() = default;

ReadOptions Job::read_options(const std::string& option) const {
  ReadOptions options{
      .option = option, .tolerance = work_.tolerance, .is_geodesic = work_.is_geodesic};
  if (option.empty()) options.ordinate = plan_.definition.ordinate(*this);
  options.wanted = operation().source;
  for (const Option& other : operation().options) {
    if (other.name == option) options.wanted = other.geometry;
    // A flag with a geometry, such as `banks`, changes what the source holds.
    if (option.empty() && other.kind == OptionKind::flag && other.geometry != GeometryKind::any &&
        arguments().has(other.name)) {
      options.wanted = other.geometry;
    }
    if (other.group != OptionGroup::own || other.parent != option) continue;
    for (const std::string& text : arguments().texts(other.name)) {
      if (other.value_name == "WHERE") options.later_filters.push_back(text);
      if (other.kind == OptionKind::field && std::ranges::count(other.choices, text) == 0)
        options.needed_fields.push_back(text);
    }
  }
  if (plan_.definition.prepare_reading != nullptr) plan_.definition.prepare_reading(*this, options);
  return options;
}

Source& Job::source() { return *dataset(""); }

Source* Job::dataset(const std::string& option, bool keeps_empty) {
  if (const auto open = sources_.find(option); open != sources_.end()) return &open->second;
  if (!option.empty() && !arguments().has(option)) return nullptr;
  ReadOptions options = read_options(option);
  options.keeps_empty = keeps_empty;
  if (!option.empty()) options.target = source().crs();
  Source& opened =
      sources_.try_emplace(option, open_reader(options), options, diagnostics_).first->second;
  if (option.empty() && operation().output != OutputKind::report) {
    const bool draws_curves =
        plan_.definition.draws_shapes && operation().output == OutputKind::vector;
    opened.watch_scale(
        {.source = opened.name(),
         .features = work_.tolerance ? opened.feature_count().value_or(0) : 0,
         .tolerance = draws_curves ? tolerance_in(opened.crs(), work_) : std::nullopt,
         .are_polygons_apart = operation().source == GeometryKind::polygons});
  }
  return &opened;
}

const ProjectionChooser& Job::projections() {
  if (projections_) return *projections_;
  const Crs crs = source().crs();
  return projections_.emplace(
      crs, ProjectionOptions{work_.is_planar, output_crs(), work_.tolerance, work_.is_geodesic});
}

Sites Job::load_sites(const Progress& progress) {
  FeatureSet features =
      load_within_memory(source(), usable_memory(), plan_.definition.bytes_per_segment(*this),
                         can_be_tiled(), progress);
  WorkingProjection projection = projections().projection_for(features.footprint());
  if (projection.reprojects()) features.project(projection, source());
  return {std::move(features), std::move(projection)};
}

void Job::warn_if_stretched(const WorkingProjection& projection, const Box& box,
                            std::initializer_list<const char*> options) {
  if (!projection.reprojects() || box.is_empty()) return;
  const double percent = 100 * (1 - projection.stereographic().scale_at(outermost_corner(box)));
  for (const char* option : options) {
    if (percent <= 1 || !arguments().has(option)) continue;
    diagnostics_.warn_of_worst(
        option, percent,
        mention(option) +
            " is measured in one projection of all the data, so at its edge it is up to " +
            number_text(std::ceil(percent)) + "% shorter than given");
  }
}

Progress Job::stage(double from, double to) {
  constexpr double almost_done = 0.999;  // The callback hears of 1 only when it is time to commit.
  return [=, this](double done) {
    return callbacks_.advance(std::min(from + (to - from) * done, almost_done));
  };
}

const std::vector<LayerSpec>& Job::layers() {
  if (!layers_.empty()) return layers_;
  std::vector<LayerSpec> specs = plan_.definition.layers(*this);
  const std::string name =
      arguments().has("nln") ? arguments().text("nln") : with_underscores(operation().name);
  for (LayerSpec& spec : specs) {
    spec.name = &spec == &specs.front() ? name : name + "_" + spec.name;
    if (!spec.crs.is_known()) spec.crs = projections().output_crs();
  }
  return layers_ = std::move(specs);
}

RowWriter& Job::output(std::size_t layer) {
  if (layer + 1 < writers_.size()) throw std::logic_error("layers must be written in order");
  while (writers_.size() <= layer) {
    writers_.push_back(
        std::make_unique<CountingWriter>(sinks_.result->add_layer(layers().at(writers_.size()))));
  }
  return *writers_.back();
}

// The destination comes last, so that it is untouched if anything before it fails.
void Job::commit() {
  diagnostics_.finish(sinks_.are_rejects_in_result ? sinks_.result.get() : sinks_.rejects.get());
  sources_.clear();  // A destination may be one of the inputs.
  if (sinks_.rejects) sinks_.rejects->close();
  if (sinks_.result) sinks_.result->close();
  // A raster is in place by now, so it is too late to cancel.
  if (!callbacks_.advance(1) && operation().output != OutputKind::raster) throw Cancelled();
  if (sinks_.rejects) sinks_.rejects->commit();
  if (sinks_.result) sinks_.result->commit();
}

Outcome Job::run(const std::function<void()>& write) {
  try {
    tbb::task_arena(threads()).execute([&] {
      const CancelScope scope([this] { return callbacks_.advance(0); });
      check_cancel();
      projections();
      sinks_ = open_sinks();
      if (work_.tile && !can_be_tiled()) {
        diagnostics_.warn("{tile} is ignored, since this "_msg + operation().name +
                          " cannot be done in tiles");
      }
      if (sinks_.result) layers();  // A wrong field is refused before the long work.
      if (write) {
        write();
      } else if (operation().output == OutputKind::report) {
        Findings findings = plan_.definition.report(*this);
        outcome_.report = std::move(findings.text);
        outcome_.is_sound = findings.is_sound;
      } else {
        plan_.definition.write(*this);
      }
      if (sinks_.result) {
        output(layers().size() - 1);  // A layer with no rows is still made.
        outcome_.rows = writers_.front()->rows();
      }
      outcome_.distance_unit = working_unit(source().crs(), source().bounds(), work_.is_planar);
      commit();
    });
  } catch (...) {
    callbacks_.flush();
    callbacks_.rethrow_failure();
    throw;
  }
  callbacks_.flush();
  outcome_.warnings = callbacks_.warnings();
  for (std::string& note : outcome_.notes) note = without_secrets(note);
  return outcome_;
}

void Job::prepare(const std::function<void()>& open) {
  tbb::task_arena(threads()).execute(open);
  diagnostics_.finish(nullptr);
  callbacks_.flush();
}

}  // namespace svd::detail
