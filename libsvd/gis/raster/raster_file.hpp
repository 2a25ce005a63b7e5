// Writes the result of `ogrsvd raster` to its destination.
#pragma once

#include "tiles/tiling.hpp"

namespace svd::detail {

void write_raster_file(OgrJob& job, const tiles::Scheduler* scheduler);

}  // namespace svd::detail
