// Checks that a graph is the Voronoi diagram of its inputs.
//
// It shares the storage and the number types with the builder, and none of its formulas, predicates
// or cached circles. It solves each circle again from the definition.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "diagram/graph/graph.hpp"

namespace svd::detail {

// The circle that users are given for a finite vertex. It must be the true one, rounded to nearest.
using ClaimedCircle = std::function<Circle(TriangleId)>;

// Each circle is tested against the sites of the three next to it. As for a Delaunay triangulation,
// that makes it empty of all, since the cells are checked to cover the plane once: the graph is a
// sphere, no edge runs backwards, and the hull goes round once.
std::optional<std::string> find_fault(const Graph& graph, const ClaimedCircle& claimed_circle,
                                      int threads);

// Whether the open disc of a finite vertex meets a closed site that is not one of its own three. It
// is true also if the vertex has no disc.
bool disc_meets(const Graph& graph, TriangleId triangle, SiteRef site);

}  // namespace svd::detail
