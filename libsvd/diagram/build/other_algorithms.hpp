// The way into the two other algorithms: the sweep, and the topological construction.
#pragma once

#include "diagram/graph/graph.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {

// Makes one unlinked site for each distinct input, with the ids that the bulk build would give.
// Throws InputError if an input has length.
void lay_out_points(Graph& graph, int threads);

// As build_in_bulk, for Algorithm::sweep and Algorithm::topological.
DecisionCounts build_by_other_algorithm(Graph& graph, const DiagramOptions& options);

// As rounded_circle, for three points that an inexact algorithm may have put clockwise or in line.
Circle circle_in_any_order(const SiteTable& table, Vertex vertex);

}  // namespace svd::detail
