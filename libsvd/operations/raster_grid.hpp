// Where the pixels of `ogrsvd raster` lie: -te, -ts, -tr and their defaults.
#pragma once

#include "operations/job.hpp"
#include "operations/sites.hpp"
#include "svd/raster.hpp"

namespace svd::detail {

// Refuses what the flags alone show to be wrong or too large.
void check_raster_grid(const Arguments& arguments);

// In the output's reference system. The footprint is the source's as read, and the bounds are in
// the plane.
RasterWindow raster_window(Job& job, const Plane& plane, const Footprint& footprint,
                           const Box& bounds);

}  // namespace svd::detail
