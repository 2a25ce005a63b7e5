// The elementary changes that a removal makes to a graph, each written to the journal first.
//
// Sites and triangles that go leave gaps, so that ids hold still until close_gaps().
#pragma once

#include <cstdint>
#include <vector>

#include "diagram/graph/graph.hpp"
#include "diagram/graph/journal.hpp"

namespace svd::detail {

// A site that went, and the site that then was the last and took its index. They can be the same.
struct ClosedGap {
  std::uint32_t index;
  std::uint32_t last;
};

class Editor {
 public:
  Editor(Graph& graph, Journal& journal) : graph_(graph), journal_(journal) {}

  // Forgets the gaps of the last removal.
  void begin();

  Triangle& change(TriangleId triangle) {
    journal_.save_triangle(graph_, triangle);
    return graph_.triangles[triangle];
  }
  SiteRecord& change(SiteRef site) {
    journal_.save_site(graph_, site.index());
    return graph_.sites[site];
  }

  // Makes two half-edges twins, and the edges by which their sites' cells are found.
  void link(HalfEdge first, HalfEdge second);

  // Replaces an edge by the other diagonal of its two triangles. Returns the edge that followed it
  // round the cell on its left.
  HalfEdge flip(HalfEdge edge);

  // Drops the edge's own triangle, whose other two edges become one.
  void collapse(HalfEdge edge);

  void drop(TriangleId triangle);
  void drop(SiteRef site) { dropped_sites_.push_back(site.index()); }

  void close_gaps();
  [[nodiscard]] const std::vector<ClosedGap>& closed_gaps() const { return closed_gaps_; }

 private:
  Graph& graph_;
  Journal& journal_;
  std::vector<TriangleId> dropped_triangles_;
  std::vector<std::uint32_t> dropped_sites_;
  std::vector<ClosedGap> closed_gaps_;
};

}  // namespace svd::detail
