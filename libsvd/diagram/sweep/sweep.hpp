// Fortune's sweep for points and segments, with every decision exact (Yap, "Voronoi Diagrams",
// lecture 7, sections 2, 3 and 5).
#pragma once

#include "diagram/graph/graph.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {

// Links the sites of a graph, which must be two or more, distinct, and not linked yet. Throws
// CrossingError if two of them intersect other than end to end.
DecisionCounts link_by_sweep(Graph& graph, const Progress& progress);

}  // namespace svd::detail
