// Checks that a graph is the Voronoi diagram of its inputs.
//
// It shares the circle formulas with the builder, but none of its cached circles or conflict tests,
// and decides what a circle holds by double-doubles and GMP alone.
#pragma once

#include <optional>
#include <string>

#include "diagram/graph/graph.hpp"

namespace svd::detail {

// Each circle is tested against the sites of the three next to it. As for a Delaunay triangulation,
// that makes it empty of all, since the cells are checked to cover the plane once: the graph is a
// sphere, no edge runs backwards, and the hull goes round once.
std::optional<std::string> find_fault(const Graph& graph, int threads);

// Whether the open disc of a finite vertex meets a closed site that is not one of its own three.
bool disc_meets(const Graph& graph, TriangleId triangle, SiteRef site);

}  // namespace svd::detail
