// Takes one site out of a graph, and shares its cell among its neighbours.
//
// It is an insertion run backwards. In the diagram of the neighbours alone, the site conflicts with
// just those vertices that lie in its cell, and they are what fills the hole. So it needs no
// predicate of its own, and a cell of k edges takes O(k log k) expected time.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "diagram/build/inserter.hpp"
#include "diagram/graph/conflicts.hpp"
#include "diagram/graph/graph.hpp"
#include "diagram/removal/editor.hpp"

namespace svd::detail {

class HoleFiller {
 public:
  HoleFiller(Graph& graph, Editor& editor)
      : graph_(graph), editor_(editor), conflicts_(graph), inserter_(small_, options_, nullptr) {}

  // The site is a segment, or a point at which no segment ends.
  void remove(SiteRef site);

 private:
  using Indices = std::unordered_map<std::uint32_t, std::uint32_t>;

  void flip_edges_of_no_length(SiteRef site);
  void fill_from_neighbours(SiteRef site);
  void copy_neighbours();
  void copy_record(SiteRef site, std::uint32_t index);
  [[nodiscard]] SiteRef in_small(SiteRef site) const;
  [[nodiscard]] SiteRef in_graph(SiteRef site) const;
  void fill(const Cavity& cavity);

  Graph& graph_;
  Editor& editor_;
  Conflicts conflicts_;
  std::vector<TriangleId> triangles_;  // Of the hole.
  // Anticlockwise round it. An edge that leaves the cell and comes straight back has no `outside`.
  std::vector<Cavity::Border> border_;

  // The diagram of the neighbours, and how its ids answer to the graph's.
  Graph small_;
  DiagramOptions options_{.threads = 1};
  Inserter inserter_;
  std::vector<SiteRef> originals_;
  Indices small_indices_;
  std::vector<TriangleId> slots_;
};

}  // namespace svd::detail
