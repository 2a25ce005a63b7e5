// Where the pixels of `ogrsvd raster` lie: -te, -ts, -tr and their defaults.
#pragma once

#include "operations/job.hpp"
#include "operations/sites.hpp"
#include "svd/raster.hpp"

namespace svd::detail {

// Refuses what the flags alone show to be wrong or too large.
void check_raster_grid(const Arguments& arguments);

// In the output's reference system.
RasterWindow raster_window(Job& job, const Sites& sites);

}  // namespace svd::detail
