// Writes the result of `ogrsvd raster` to its destination.
#pragma once

namespace svd::detail {

class Job;

void write_raster_file(Job& job);

}  // namespace svd::detail
