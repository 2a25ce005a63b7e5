#include "gis/run.hpp"

#include <gdal_priv.h>

#include "gis/raster/raster_file.hpp"
#include "tiles/tiles.hpp"

namespace svd::detail {
namespace {

void check_destination(const Request& request, const Operation& operation) {
  const bool has_dataset = request.destination_dataset != nullptr;
  if (operation.output == OutputKind::report) {
    if (has_dataset || !request.destination.empty()) {
      throw UsageError(operation.name + " takes no destination");
    }
    return;
  }
  if (has_dataset && operation.output == OutputKind::raster) {
    throw UsageError(operation.name + " needs a path as its destination; it may be in /vsimem/");
  }
  if (!has_dataset && request.destination.empty()) {
    throw UsageError(operation.name + " needs a destination");
  }
}

}  // namespace

Outcome run_with(const Request& request, const tiles::Scheduler* scheduler) {
  OgrJob job(request);
  check_destination(request, job.operation());
  if (job.operation().output == OutputKind::raster)
    return job.run([&] { write_raster_file(job, scheduler); });
  const bool is_tiled = job.work().tile && job.can_be_tiled();
  Outcome outcome = is_tiled ? job.run([&] { tiles::write(job, scheduler); }) : job.run();
  if (GDALDataset* const dataset = request.destination_dataset) {
    outcome.layer = dataset->GetLayerByName(job.layers().front().name.c_str());
  }
  return outcome;
}

}  // namespace svd::detail

svd::Outcome svd::run(const Request& request) { return detail::run_with(request, nullptr); }
