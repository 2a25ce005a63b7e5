// Which options a host of the C interface can honour.
#pragma once

#include "svd/operations.hpp"

namespace svd::detail::c {

// Whether it tells GDAL how to open, read or write a file.
bool needs_gdal(const Option& option);

}  // namespace svd::detail::c
