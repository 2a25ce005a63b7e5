// One row of output, as plain values.
#pragma once

#include <variant>
#include <vector>

#include "gis/attributes.hpp"
#include "shapes/polygon.hpp"
#include "svd/geometry.hpp"

namespace svd::detail {

struct Line {
  Polyline points;
  std::vector<double> measures{};  // One for each point, or none.
};

using MultiLine = std::vector<Line>;

// The first alternative is null. An empty MultiPolygon or MultiLine is an empty geometry.
using RowGeometry = std::variant<std::monostate, Point, Line, MultiLine, MultiPolygon>;

struct Row {
  RowGeometry geometry{};
  Record carried{};          // The values of LayerSpec::carried_fields. Any more are ignored.
  std::vector<Value> own{};  // The values of LayerSpec::own_fields.
};

}  // namespace svd::detail
