#include <algorithm>
#include <vector>

#include "diagram/verify/checks.hpp"

namespace svd::detail::verify {
namespace {

// The same site, and unless the edge is between a segment and its end, the same side of it.
bool agree(SiteRef a, SiteRef b, bool may_change_side) {
  return may_change_side ? a.index() == b.index() : a == b;
}

void check_twins(const Graph& graph) {
  const std::size_t limit = graph.site_limit();
  require(graph.triangles.size() == (limit < 3 ? 0 : 2 * limit - 4), "a graph of", limit - 1,
          "sites breaks Euler's formula");
  for (TriangleId id = 0; id < graph.triangles.size(); ++id) {
    for (const SiteRef site : graph.triangles[id].sites) {
      require(site.index() < limit &&
                  (graph.sites.ref(site.index()) == site ||
                   (site.is_segment() && graph.sites.ref(site.index()) == site.reversed())),
              "vertex", id, "refers to no site");
    }
    for (unsigned corner = 0; corner < 3; ++corner) {
      const HalfEdge edge = half_edge(id, corner);
      const HalfEdge twin = graph.twin(edge);
      require(triangle_of(twin) < graph.triangles.size() && corner_of(twin) < 3 &&
                  triangle_of(twin) != id && graph.twin(twin) == edge,
              "vertex", id, "has an edge that is not its twin's twin");
      const bool is_own = graph.sites.are_segment_and_end(graph.left(edge), graph.right(edge));
      require(graph.left(edge).index() != graph.right(edge).index() &&
                  agree(graph.left(edge), graph.right(twin), is_own),
              "vertex", id, "has an edge whose twin has other sites");
    }
  }
}

// Each site has one closed border. With Euler's formula and a connected graph, that is a sphere.
void check_cells(const Graph& graph) {
  std::size_t edge_count = 0;
  SiteCounts counts;
  for (std::uint32_t index = 0; index < graph.site_limit(); ++index) {
    const SiteRef site = graph.sites.ref(index);
    int own_ends = 0;
    graph.for_each_edge(site, [&](HalfEdge edge) {
      require(graph.left(edge).index() == index, "site", index - 1, "has another's edge");
      own_ends += graph.sites.ends_at(site, graph.right(edge)) ? 1 : 0;
      ++edge_count;
    });
    require(own_ends == (site.is_segment() ? 2 : 0), "site", index - 1,
            "does not share one edge with each of its ends");
    counts.points += index > 0 && !site.is_segment() ? 1 : 0;
    counts.crossings += graph.site_inputs[index].is_bare_crossing;
  }
  require(edge_count == 3 * graph.triangles.size(), "a graph of", edge_count,
          "edges has a cell in several parts");
  require(counts.points == graph.counts.points && counts.crossings == graph.counts.crossings,
          "the count of", counts.points, "points is kept wrongly");
  if (graph.triangles.empty()) return;

  std::vector<bool> is_reached(graph.triangles.size());
  std::vector<TriangleId> pending{0};
  is_reached[0] = true;
  while (!pending.empty()) {
    const TriangleId id = pending.back();
    pending.pop_back();
    for (const HalfEdge twin : graph.triangles[id].twins) {
      if (!is_reached[triangle_of(twin)]) pending.push_back(triangle_of(twin));
      is_reached[triangle_of(twin)] = true;
    }
  }
  const auto missed = std::find(is_reached.begin(), is_reached.end(), false);
  require(missed == is_reached.end(), "vertex", missed - is_reached.begin(), "is not connected");
}

}  // namespace

void check_topology(const Graph& graph) {
  check_twins(graph);
  check_cells(graph);
}

}  // namespace svd::detail::verify
