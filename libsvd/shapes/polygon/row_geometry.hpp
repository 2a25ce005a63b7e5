// The geometry of one row of a result.
#pragma once

#include <variant>

#include "svd/polygon.hpp"

namespace svd::detail {

struct Line {
  Polyline points;
  std::vector<double> measures{};  // One for each point, or none.
};

using MultiLine = std::vector<Line>;

// The first alternative is null. An empty MultiPolygon or MultiLine is an empty geometry.
using RowGeometry = std::variant<std::monostate, Point, Line, MultiLine, MultiPolygon>;

}  // namespace svd::detail
