// The package's private way into svd::gis: paths, open OGR layers, and tiles on Dask. Its errors
// and callbacks are those of svd/svd.h. svd/_native/gdal.py declares the same structures.

#include <gdal.h>

#include "base/progress.hpp"
#include "c/boundary.hpp"
#include "gis/run.hpp"
#include "job/records/packed_value.hpp"
#include "tiles/tiles.hpp"

namespace svd::detail::python {

// Each list ends with a null pointer.
struct GdalRequest {
  const char* operation;
  const char* destination;
  const char* source;
  const char* const* layers;
  const char* const* options;  // Names and values in turn.
  GDALDataset* destination_dataset;
  OGRLayer* source_layer;
  const char* const* layer_options;
  OGRLayer* const* option_layers;  // One for each of those.
};

// As tiles::Scheduler. `run` returns 0 if it failed.
struct GdalScheduler {
  const char* folder;
  const char* settings;
  int wants_parts;
  int (*run)(const char* subfolder, const char* stage, const std::size_t* tasks,
             std::size_t task_count, std::size_t count, const Progress* progress);
};

namespace {

Request request_of(const GdalRequest& given) {
  Request request{.operation = given.operation,
                  .destination = given.destination,
                  .source = given.source,
                  .source_layer = given.source_layer,
                  .destination_dataset = given.destination_dataset};
  for (const auto* name = given.layers; *name != nullptr; ++name)
    request.layers.emplace_back(*name);
  for (const auto* pair = given.options; *pair != nullptr; pair += 2) {
    request.options.emplace_back(pair[0], pair[1]);
  }
  for (std::size_t i = 0; given.layer_options[i] != nullptr; ++i) {
    request.option_layers[given.layer_options[i]] = given.option_layers[i];
  }
  return request;
}

Outcome run_scheduled(Request request, const GdalScheduler& given) {
  tiles::Scheduler scheduler{given.folder, given.settings, given.wants_parts != 0, {}};
  scheduler.run = [&](const std::string& subfolder, const std::string& stage,
                      const std::vector<std::size_t>& tasks, std::size_t count,
                      const Progress& progress) {
    if (c::call_host(given.run, subfolder.c_str(), stage.c_str(), tasks.data(), tasks.size(), count,
                     &progress) == 0) {
      throw Cancelled();  // Python has kept the true cause.
    }
  };
  // The rows go to the parts, so the destination is a stand-in that stays empty.
  const DatasetPtr nowhere = scheduler.wants_parts ? create_memory_dataset() : nullptr;
  if (nowhere) request.destination_dataset = nowhere.get();
  return run_with(request, &scheduler);
}

}  // namespace

extern "C" {

SVD_API const char* svd_gdal_version() { return GDALVersionInfo("VERSION_NUM"); }

// Gives the outcome as JSON, which the caller frees.
SVD_API svd_error* svd_gdal_run(const GdalRequest* given, const svd_callbacks* callbacks,
                                const GdalScheduler* scheduler, char** json) {
  return c::guarded([&] {
    Request request = request_of(*given);
    c::set_callbacks(request, callbacks);
    const Outcome outcome =
        scheduler != nullptr ? run_scheduled(request, *scheduler) : run(request);
    *json =
        c::copy_for_caller('[' + std::to_string(outcome.rows) + ',' + json_string(outcome.report) +
                           ',' + json_array(outcome.notes, json_string) + ']');
  });
}

SVD_API svd_error* svd_gdal_tell_progress(const Progress* progress, double done) {
  return c::guarded([&] { tell_progress(*progress, done); });
}

SVD_API svd_error* svd_gdal_worker_new(const GdalRequest* request, const char* subfolder,
                                       tiles::Worker** worker) {
  return c::guarded([&] { *worker = new tiles::Worker(request_of(*request), subfolder); });
}

SVD_API svd_error* svd_gdal_worker_run(tiles::Worker* worker, const char* stage, std::size_t task) {
  return c::guarded([&] { worker->run(stage, task); });
}

SVD_API void svd_gdal_worker_free(tiles::Worker* worker) { delete worker; }

}  // extern "C"

}  // namespace svd::detail::python
