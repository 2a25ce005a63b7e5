// Runs a request through GDAL: whole, in tiles, or as a raster.
#pragma once

#include "svd/operations.hpp"
#include "tiles/tiling.hpp"

namespace svd::detail {

// svd::run, with a scheduler that runs the tasks of -tile, if there is one.
Outcome run_with(const Request& request, const tiles::Scheduler* scheduler);

}  // namespace svd::detail
