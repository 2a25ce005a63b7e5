// What the operation `edges` shares with its tiles.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "gis/plane.hpp"
#include "gis/row.hpp"
#include "shapes/ground.hpp"

namespace svd::detail {

// The feature on one side of an edge.
struct EdgeSide {
  std::int64_t fid = 0;
  std::uint32_t layer = 0;
};

// Takes the edge's points, and moves them to the output system. An edge that is a single point
// there has no row.
std::optional<Row> edge_row(Frontier& edge, EdgeSide left, EdgeSide right,
                            const std::vector<std::string>& layer_names, const Plane& plane);

}  // namespace svd::detail
