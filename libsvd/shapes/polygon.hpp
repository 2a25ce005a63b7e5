// Lines and areas as plain coordinates: what the shapes part takes and returns.
#pragma once

#include <vector>

#include "svd/geometry.hpp"

namespace svd::detail {

using Polyline = std::vector<Point>;

// Closed: the last point repeats the first.
using Ring = std::vector<Point>;

struct Polygon {
  Ring shell;
  std::vector<Ring> holes;
};

using MultiPolygon = std::vector<Polygon>;

}  // namespace svd::detail
