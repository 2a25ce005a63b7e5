// What the operation `edges` shares with its tiles.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "gis/row.hpp"
#include "shapes/ground.hpp"

namespace svd::detail {

// The feature on one side of an edge.
struct EdgeSide {
  std::int64_t fid = 0;
  std::uint32_t layer = 0;
};

// Takes the edge's points.
Row edge_row(Frontier& edge, EdgeSide left, EdgeSide right,
             const std::vector<std::string>& layer_names);

}  // namespace svd::detail
