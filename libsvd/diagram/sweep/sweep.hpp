// Fortune's sweep for points, with every decision exact (Yap, "Voronoi Diagrams", lecture 7).
#pragma once

#include "diagram/graph/graph.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {

// Links the sites of a graph, which must be two or more distinct points, not linked yet.
DecisionCounts link_by_sweep(Graph& graph, const Progress& progress);

}  // namespace svd::detail
