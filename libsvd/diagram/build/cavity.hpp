// The conflict region of a new site, and its replacement by the site's cell (Karavelas, section
// 3.1, steps 2 and 3).
//
// The region is a tree in the Voronoi skeleton. So if the vertices in conflict close no cycle, the
// edges between them are wholly in conflict and need no test. Nothing is changed until the whole
// region is known and has been seen to be a tree.
#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

#include "diagram/graph/graph.hpp"
#include "diagram/graph/journal.hpp"

namespace svd::detail {

class Cavity {
 public:
  // A Delaunay edge of the border, which runs anticlockwise round the new site.
  struct Border {
    SiteRef from;
    SiteRef to;
    HalfEdge outside;
  };

  explicit Cavity(Graph& graph) : graph_(graph) {}
  Cavity(const Cavity&) = delete;
  Cavity& operator=(const Cavity&) = delete;
  ~Cavity() { clear(); }

  // Grows the region from a vertex in conflict. The probe stands for the new site:
  //   conflicts(triangle)  as Conflicts::with_point
  //   keeps_middle(edge)   as Conflicts::keeps_middle
  //   admits(site)         is told of the sites met; false stops the search, which returns false
  template <class Probe>
  bool find_conflict_region(TriangleId first, Probe& probe) {
    if (!explore<false>(first, probe)) return false;
    return !has_cycle_ || explore<true>(first, probe);
  }

  // The region is a part of one edge, without its ends.
  void take_middle_of(HalfEdge edge);

  [[nodiscard]] std::span<const TriangleId> triangles() const { return triangles_; }
  [[nodiscard]] std::span<const Border> border() const { return border_; }

  // Gives the region to a site, whose record must be written already.
  void fill(SiteRef site, Journal* journal);

  void clear() {
    for (const TriangleId triangle : triangles_) graph_.triangles[triangle].is_in_cavity = false;
    triangles_.clear();
    border_.clear();
    has_cycle_ = false;
  }

 private:
  void enter(TriangleId triangle) {
    triangles_.push_back(triangle);
    graph_.triangles[triangle].is_in_cavity = true;
  }

  // Depth first and anticlockwise, so that the border comes out in order.
  template <bool TestsEdges, class Probe>
  bool explore(TriangleId first, Probe& probe) {
    clear();
    for (const SiteRef site : graph_.triangles[first].sites) {
      if (!probe.admits(site)) return false;
    }
    enter(first);
    pending_.clear();
    pending_.push_back(half_edge(first, 2));
    pending_.push_back(half_edge(first, 1));
    HalfEdge edge = half_edge(first, 0);
    while (true) {
      const HalfEdge outside = graph_.twin(edge);
      const TriangleId beyond = triangle_of(outside);
      if (graph_.triangles[beyond].is_in_cavity) {
        has_cycle_ = true;
        if (TestsEdges && !probe.keeps_middle(edge)) {
          throw std::logic_error("a conflict region is not a tree");
        }
      } else if (probe.conflicts(beyond) && !(TestsEdges && probe.keeps_middle(edge))) {
        if (!TestsEdges && !probe.admits(graph_.opposite(outside))) return false;
        enter(beyond);
        pending_.push_back(half_edge(beyond, corner_before(corner_of(outside))));
        edge = half_edge(beyond, corner_after(corner_of(outside)));
        continue;
      }
      border_.push_back({graph_.right(edge), graph_.left(edge), outside});
      if (pending_.empty()) return true;
      edge = pending_.back();
      pending_.pop_back();
    }
  }

  [[nodiscard]] SiteRef first_side(SiteRef segment) const;
  void save(Journal& journal) const;
  void join_kept_middles();

  Graph& graph_;
  std::vector<TriangleId> triangles_;
  std::vector<Border> border_;
  std::vector<HalfEdge> pending_;
  bool has_cycle_ = false;
};

}  // namespace svd::detail
