// Cell trees (Karavelas, section 3.2): the border of each large cell in a search tree, so that the
// edge in a given direction from its site is found in logarithmic time.
//
// Keys are doubles with a proven error bound, and a search returns every edge that the bound cannot
// rule out. So the trees only narrow the choice, and exact predicates still make it.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <unordered_map>
#include <vector>

#include "diagram/graph/graph.hpp"
#include "predicates/predicates.hpp"

namespace svd::detail {

class CellTrees {
 public:
  explicit CellTrees(const Graph& graph);
  CellTrees(const CellTrees&) = delete;
  CellTrees& operator=(const CellTrees&) = delete;

  // Brings the trees up to date after these triangles were rewritten, added or dropped.
  void refresh(std::span<const TriangleId> changed);

  [[nodiscard]] bool has_tree(SiteRef site) const { return states_[site.index()] == with_tree; }

  // Calls visit(edge) for some edges of a cell, among them each that the ray from the site through
  // `place` meets.
  template <class Visit>
  void for_each_edge_toward(SiteRef site, Point place, Predicates& predicates,
                            Visit&& visit) const {
    if (!has_tree(site)) return graph_.for_each_edge(site, visit);
    const Tree& tree = trees_.at(site.index());
    auto [entry, count] = search(tree, site, place, predicates);
    for (; count > 0; --count) {
      visit(entry->second);
      if (++entry == tree.edges.end()) entry = tree.edges.begin();
    }
  }

  // Calls visit(segment) for some segments that end at a point, among them those that flank its
  // cell.
  template <class Visit>
  void for_each_flank(SiteRef point, Visit&& visit) const {
    const auto visit_own = [&](SiteRef site) {
      if (graph_.sites.ends_at(site, point)) visit(site);
    };
    if (!has_tree(point)) {
      return graph_.for_each_edge(point, [&](HalfEdge edge) { visit_own(graph_.right(edge)); });
    }
    for (const HalfEdge edge : trees_.at(point.index()).flanks) {
      visit_own(graph_.opposite(edge));
      visit_own(graph_.right(edge));
    }
  }

 private:
  // By the place of the edge's start round the cell, from 0 to 4.
  using Edges = std::multimap<double, HalfEdge>;

  struct Tree {
    Edges edges;
    double error = 0;  // Bounds that of every key.
    // The edges that start between one of a point's own segments and another site: four at most.
    std::vector<HalfEdge> flanks;
  };

  struct Entry {
    std::uint32_t site;
    Edges::iterator position;
  };

  static constexpr std::uint8_t large_cell = 64;  // Edges. A smaller one is as fast to scan.
  static constexpr std::uint8_t with_tree = 255;

  static std::pair<Edges::const_iterator, std::size_t> search(const Tree& tree, SiteRef site,
                                                              Point place, Predicates& predicates);
  void plant_if_large(SiteRef site);
  void add(HalfEdge edge);

  const Graph& graph_;
  std::vector<std::uint8_t> states_;  // By site: `with_tree`, or an estimate of its cell's edges.
  std::unordered_map<std::uint32_t, Tree> trees_;
  std::unordered_map<HalfEdge, Entry> entries_;
};

}  // namespace svd::detail
