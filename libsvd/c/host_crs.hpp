// A CRS that a host describes by its unit, its ellipsoid and two callbacks.
#pragma once

#include "projection/crs.hpp"
#include "svd/svd.h"

namespace svd::detail::c {

// None for a null pointer. Throws UsageError if the description makes no sense.
Crs crs_of(const svd_crs* description);

}  // namespace svd::detail::c
