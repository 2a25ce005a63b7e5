#include "diagram/locate/cell_trees.hpp"

#include <algorithm>
#include <cmath>

#include "predicates/border_keys.hpp"

namespace svd::detail {

CellTrees::CellTrees(const Graph& graph) : graph_(graph), states_(graph.site_limit(), 0) {
  for (const Triangle& triangle : graph.triangles) {
    for (const SiteRef site : triangle.sites) {
      std::uint8_t& edges = states_[site.index()];
      if (edges <= large_cell) ++edges;
    }
  }
  for (std::uint32_t index = 1; index < graph.site_limit(); ++index) {
    if (states_[index] > large_cell) plant_if_large(graph.sites.ref(index));
  }
}

void CellTrees::plant_if_large(SiteRef site) {
  unsigned count = 0;
  graph_.for_each_edge(site, [&](HalfEdge /*edge*/) { ++count; });
  if (count <= large_cell) {
    // Half, so that a cell that stays just under the limit is not counted at every change.
    states_[site.index()] = static_cast<std::uint8_t>(count / 2);
    return;
  }
  states_[site.index()] = with_tree;
  graph_.for_each_edge(site, [&](HalfEdge edge) { add(edge); });
}

void CellTrees::add(HalfEdge edge) {
  if (entries_.contains(edge)) return;
  const SiteRef site = graph_.left(edge);
  const SiteRef before = graph_.opposite(edge);
  const SiteRef after = graph_.right(edge);
  Tree& tree = trees_[site.index()];
  const Approx key = border_key(graph_.sites, {site, before, after});
  tree.error = std::max(tree.error, key.error);
  entries_.insert({edge, {site.index(), tree.edges.emplace(key.value, edge)}});

  if (graph_.sites.ends_at(before, site) != graph_.sites.ends_at(after, site)) {
    tree.flanks.push_back(edge);
  }
}

void CellTrees::refresh(std::span<const TriangleId> changed) {
  const auto for_each_changed_edge = [&](const auto& visit) {
    for (const TriangleId triangle : changed) {
      for (unsigned corner = 0; corner < 3; ++corner) visit(half_edge(triangle, corner));
    }
  };
  for_each_changed_edge([&](HalfEdge edge) {
    const auto entry = entries_.find(edge);
    if (entry == entries_.end()) return;
    const auto tree = trees_.find(entry->second.site);
    tree->second.edges.erase(entry->second.position);
    std::erase(tree->second.flanks, edge);
    if (tree->second.edges.empty()) {
      states_[tree->first] = 0;
      trees_.erase(tree);
    }
    entries_.erase(entry);
  });
  states_.resize(graph_.site_limit(), 0);
  for_each_changed_edge([&](HalfEdge edge) {
    if (triangle_of(edge) >= graph_.triangles.size()) return;
    const SiteRef site = graph_.left(edge);
    if (has_tree(site)) {
      add(edge);
    } else if (!site.is_infinity() && ++states_[site.index()] > large_cell) {
      plant_if_large(site);
    }
  });
}

std::pair<CellTrees::Edges::const_iterator, std::size_t> CellTrees::search(const Tree& tree,
                                                                           SiteRef site,
                                                                           Point place,
                                                                           Predicates& predicates) {
  const Edges& edges = tree.edges;
  const Approx key = border_key_toward(predicates, site, place);
  const double doubt = 2 * (tree.error + key.error);
  if (!(doubt < 0.25)) return {edges.begin(), edges.size()};

  // Keys are unrolled to run on past a full turn, in either direction.
  auto entry = edges.lower_bound(key.value);
  double turns = 0;
  const auto step_back = [&] {
    if (entry == edges.begin()) {
      entry = edges.end();
      turns -= full_turn;
    }
    return (--entry)->first + turns;
  };
  std::size_t count = 0;
  for (auto later = entry; count < edges.size(); ++count, ++later) {
    const bool wraps = later == edges.end() || (count > 0 && later->first < key.value);
    if (later == edges.end()) later = edges.begin();
    if (later->first + (wraps ? full_turn : 0) > key.value + doubt) break;
  }
  // Back to an edge that surely starts before the place, and over those that may start after it.
  double sure = 0;
  do {
    sure = step_back();
    ++count;
  } while (sure >= key.value - doubt && count < edges.size());
  auto first = entry;
  while (count < edges.size() && step_back() >= sure - doubt) {
    first = entry;
    ++count;
  }
  return {first, std::min(count, edges.size())};
}

}  // namespace svd::detail
