// What the operation `edges` shares with its tiles.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "job/records/sink.hpp"
#include "operations/cells/area_options.hpp"

namespace svd::detail {

struct EdgesOptions {
  AreaOptions area;
  bool has_every_edge = false;
};

// The feature on one side of an edge.
struct EdgeSide {
  std::int64_t fid = 0;
  std::uint32_t layer = 0;
};

// Takes the edge's points, and moves them to the output CRS. An edge that is a single point
// there has no row.
std::optional<Row> edge_row(SharedBoundary& edge, EdgeSide left, EdgeSide right,
                            const std::vector<std::string>& layer_names,
                            const WorkingProjection& projection);

}  // namespace svd::detail
