// A quick and exact proof that polygons are valid. GEOS walks a whole shell for each of its holes,
// which for an isochrone takes as long as the diagram does.
#pragma once

#include "svd/polygon.hpp"

namespace svd::detail {

// True only if they are valid by OGC's rules. False also for some rare ones that are: those with a
// ring that is open or repeats a point, or that touches another anywhere but at a vertex of both.
bool is_plainly_valid(const MultiPolygon& polygons);

}  // namespace svd::detail
