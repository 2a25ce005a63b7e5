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

// A row holds one kind of geometry; of a mixed shape, that of the highest dimension.
inline RowGeometry row_geometry_of(const Shape& shape) {
  if (!shape.polygons.empty()) return shape.polygons;
  if (!shape.lines.empty()) {
    MultiLine lines;
    for (const Polyline& line : shape.lines) lines.push_back({line});
    return lines;
  }
  return shape.points.empty() ? RowGeometry() : RowGeometry(shape.points.front());
}

}  // namespace svd::detail
