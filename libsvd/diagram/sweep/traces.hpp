// The part of the diagram that is known (Yap's D), written straight into the graph. A *trace* is
// the Voronoi edge that a breakpoint moves along. Its two ends are found at different times.
#pragma once

#include <cstdint>
#include <vector>

#include "diagram/graph/graph.hpp"

namespace svd::detail::sweep {

using Trace = std::uint32_t;

class Traces {
 public:
  explicit Traces(Graph& graph) : graph_(graph) {
    first_ends_.reserve(3 * std::size_t{graph.site_limit()});
  }

  Trace open() {
    first_ends_.push_back(none);
    return static_cast<Trace>(first_ends_.size() - 1);
  }

  // Ends the traces on both sides of the middle site at a vertex. Returns the one that leaves it.
  Trace add_vertex(const SiteTriple& sites, Trace left, Trace right) {
    const TriangleId vertex = triangle_count_++;
    graph_.triangles[vertex] = {sites, {}};
    for (unsigned corner = 0; corner < 3; ++corner) {
      graph_.sites[sites[corner]].edge = half_edge(vertex, corner_after(corner));
    }
    const Trace onward = open();
    end(right, half_edge(vertex, 0));
    end(onward, half_edge(vertex, 1));
    end(left, half_edge(vertex, 2));
    return onward;
  }

  // Makes one edge of two traces that each have one end.
  void join(Trace first, Trace second) { end(first, first_ends_[second]); }

 private:
  void end(Trace trace, HalfEdge edge) {
    const HalfEdge twin = first_ends_[trace];
    if (twin == none) {
      first_ends_[trace] = edge;
    } else {
      graph_.set_twin(edge, twin);
      graph_.set_twin(twin, edge);
    }
  }

  Graph& graph_;
  std::vector<HalfEdge> first_ends_;
  TriangleId triangle_count_ = 0;
};

}  // namespace svd::detail::sweep
