// What the readers of geometry share, to make plain coordinates of curves and surfaces.
#pragma once

#include <optional>

#include "svd/polygon.hpp"

namespace svd::detail {

// Adds the points of the arc through `from`, `via` and `to`, after the first, to within
// `tolerance`, by default a thousandth of its radius. They are the same from either direction, so
// that neighbours that share an arc still do.
void append_arc(Polyline& line, Point from, Point via, Point to, std::optional<double> tolerance);

// Adds the shell, or else a hole, and closes it if need be. An empty ring is ignored.
void append_ring(Polygon& polygon, Ring ring);

}  // namespace svd::detail
