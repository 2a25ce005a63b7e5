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

// Takes the edge's points, and moves them to the output CRS. An edge that is a single point there
// has no row, and one that leaves a projected map has a row for each piece.
void add_edge_rows(SharedBoundary& edge, EdgeSide left, EdgeSide right,
                   const std::vector<std::string>& layer_names, const WorkingProjection& projection,
                   std::vector<Row>& rows);

// Of all the sites at once.
void write_edges(Job& job, const EdgesOptions& options, const Sites& sites, CoverageOptions limits,
                 RowWriter& writer, const Stages& stage);

}  // namespace svd::detail
