#include "diagram/graph/verifier.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>
#include <vector>

#include "base/parallel.hpp"
#include "base/vector2.hpp"
#include "diagram/graph/conflicts.hpp"
#include "predicates/predicates.hpp"
#include "predicates/rounding.hpp"

namespace svd::detail {
namespace {

struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

void require(bool holds, const char* noun, std::size_t number, const char* complaint) {
  if (!holds) throw Fault(std::string(noun) + " " + std::to_string(number) + " " + complaint);
}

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
    counts.crossings += site.is_crossing() && graph.site_inputs[index].has_input_end == 0 ? 1 : 0;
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

bool is_among(const SiteTriple& sites, SiteRef site) {
  return std::any_of(sites.begin(), sites.end(),
                     [&](SiteRef own) { return own.index() == site.index(); });
}

// The circle exists, and touches each segment between its ends, from the side that is recorded.
void check_circle(const Graph& graph, TriangleId id, Predicates& predicates) {
  const SiteTable& table = graph.sites;
  const SiteTriple& sites = graph.triangles[id].sites;
  const Vertex vertex = graph.vertex(id);
  const bool is_proper = vertex.kind != VertexKind::corner && vertex.kind != VertexKind::infinite;
  require(!is_proper || predicates.has_circle(vertex), "vertex", id, "has no circle");
  require(vertex.kind != VertexKind::corner ||
              predicates.turn(table.directed(vertex.second), table.directed(vertex.first)) > 0,
          "vertex", id, "is in an angle of 180 degrees or more");
  for (unsigned corner = 0; corner < 3; ++corner) {
    if (!sites[corner].is_segment()) continue;
    const Directed segment = table.directed(sites[corner]);
    if (sites[corner_after(corner)] == segment.head()) continue;
    if (sites[corner_before(corner)] == segment.tail()) continue;
    require(is_proper && !is_among(sites, segment.tail()) && !is_among(sites, segment.head()),
            "vertex", id, "is on the wrong side of a segment");
    for (const Directed way : {segment, segment.reversed()}) {
      require(predicates.center_ahead(vertex, way, table.spot(way.tail())) >= 0, "vertex", id,
              "has a circle that misses one of its segments");
    }
  }
}

void check_empty(const Graph& graph, TriangleId id, Predicates& predicates) {
  const Triangle& triangle = graph.triangles[id];
  for (const HalfEdge twin : triangle.twins) {
    const SiteRef other = graph.opposite(twin);
    if (other.is_infinity() || is_among(triangle.sites, other)) continue;
    if (!has_infinity(triangle.sites)) {
      require(!disc_meets(graph, id, other), "vertex", id, "has a site in its circle");
      continue;
    }
    const SiteRecord& record = graph.sites[other];
    for (const SiteRef end : {record.from, other.is_segment() ? record.to : record.from}) {
      require(is_among(triangle.sites, end) ||
                  !is_beyond_hull(predicates, triangle.sites, graph.sites.spot(end)),
              "vertex", id, "has a site beyond the hull");
    }
  }
}

// Empty circles can still be joined in the wrong order. Between two points they cannot: each
// circle would then hold the third site of the other.
void check_edges_run_forward(const Graph& graph, TriangleId id, Predicates& predicates) {
  for (unsigned corner = 0; corner < 3; ++corner) {
    const HalfEdge edge = half_edge(id, corner);
    const SiteRef left = graph.left(edge);
    const SiteRef right = graph.right(edge);
    if (!left.is_segment() || right.is_infinity() || graph.sites.ends_at(left, right)) continue;
    if (right.is_segment() && right.index() < left.index()) continue;  // Its twin is checked.
    // Anticlockwise round a segment, the border on its left runs from its head to its tail.
    require(predicates.center_advance(graph.vertex(id), graph.vertex(triangle_of(graph.twin(edge))),
                                      graph.sites.directed(left)) <= 0,
            "vertex", id, "has an edge that runs backwards");
  }
}

// A hull that is convex at every corner goes round once just if it has one corner that comes
// before both of its neighbours.
void check_hull(const Graph& graph) {
  std::vector<Point> hull;
  graph.for_each_edge(SiteRef::infinity(), [&](HalfEdge edge) {
    if (!graph.right(edge).is_segment()) hull.push_back(graph.sites[graph.right(edge)].xy);
  });
  std::size_t turns = 0;
  for (std::size_t i = 0; i < hull.size(); ++i) {
    const Point corner = hull[(i + 1) % hull.size()];
    turns += is_before(corner, hull[i]) && is_before(corner, hull[(i + 2) % hull.size()]) ? 1 : 0;
  }
  require(hull.empty() || turns == 1, "the hull goes round", turns, "times");
}

// Each site comes from the inputs, and what it keeps of them is right.
void check_origin(const Graph& graph, std::uint32_t index, Predicates& predicates) {
  const SiteTable& table = graph.sites;
  const SiteRef site = table.ref(index);
  const SiteRecord& record = table[site];
  const InputId lowest = graph.site_inputs[index].lowest;
  if (site.is_segment()) {
    require(lowest != none && record.line == lowest &&
                record.xy == unit_direction(table.inputs[lowest]),
            "site", index - 1, "does not follow its input");
    return;
  }
  require(!site.is_crossing() || record.xy == rounded_crossing(table.inputs[record.line],
                                                               table.inputs[record.to.index()]),
          "site", index - 1, "is not at its crossing");
  bool is_end = lowest != none;
  graph.for_each_edge(site, [&](HalfEdge edge) {
    if (is_end || !table.ends_at(graph.right(edge), site)) return;
    graph.for_each_input(graph.right(edge).index(), [&](InputId input) {
      is_end = is_end || predicates.is_at(table.spot(site), table.inputs[input].from) ||
               predicates.is_at(table.spot(site), table.inputs[input].to);
    });
  });
  const bool is_bare_crossing = site.is_crossing() && graph.site_inputs[index].has_input_end == 0;
  require(is_end != is_bare_crossing, "site", index - 1,
          is_end ? "is counted as a crossing, but an input ends there" : "is the end of no input");
}

// Each input is a site, or a chain of sites on its line from its one end to its other.
void check_inputs(const Graph& graph) {
  struct Chain {
    std::uint32_t first = none;
    std::uint32_t last = none;
  };
  using Joint = std::pair<InputId, std::uint32_t>;
  std::vector<Joint> arrivals;  // Where a piece ends short of the input's end, the next must start.
  std::vector<Joint> departures;
  const SiteTable& table = graph.sites;
  Predicates predicates(table);
  std::vector<Chain> chains(table.inputs.size());
  for (std::uint32_t index = 1; index < graph.site_limit(); ++index) {
    const SiteRef site = table.ref(index);
    const SiteRef from = table[site].from;
    const SiteRef to = site.is_segment() ? table[site].to : from;
    graph.for_each_input(index, [&](InputId input) {
      const SiteRecord whole{site.is_segment() ? unit_direction(table.inputs[input]) : Point{},
                             from, to, input};
      const Segment ends = table.carrier({&whole, false});
      require((ends.from != ends.to) == site.is_segment(), "input", input, "has a wrong site");
      const auto is_at = [&](SiteRef point, Point place) {
        return predicates.is_at(table.spot(point), place);
      };
      for (const SiteRef end : {from, to}) {
        require(!site.is_segment() || table.is_crossing_of(end, input) || is_at(end, ends.from) ||
                    is_at(end, ends.to) ||
                    predicates.orientation({ends.from}, {ends.to}, table.spot(end)) == 0,
                "input", input, "has a piece that is off its line");
      }
      require(!site.is_segment() ||
                  predicates.ahead({&whole, false}, table.spot(from), table.spot(to)) > 0,
              "site", index - 1, "runs backwards");
      Chain& chain = chains[input];
      const auto note = [&](SiteRef end, Point place, std::uint32_t& outer,
                            std::vector<Joint>& inner) {
        if (is_at(end, place)) {
          require(std::exchange(outer, end.index()) == none, "input", input, "is covered twice");
        } else {
          inner.emplace_back(input, end.index());
        }
      };
      note(from, ends.from, chain.first, departures);
      note(to, ends.to, chain.last, arrivals);
    });
  }
  for (InputId input = 0; input < chains.size(); ++input) {
    require(chains[input].first != none && chains[input].last != none, "input", input,
            "is not covered by its sites");
  }
  std::sort(arrivals.begin(), arrivals.end());
  std::sort(departures.begin(), departures.end());
  const auto gap = std::mismatch(arrivals.begin(), arrivals.end(), departures.begin()).first;
  if (gap != arrivals.end()) require(false, "input", gap->first, "has a gap between its pieces");
}

}  // namespace

bool disc_meets(const Graph& graph, TriangleId triangle, SiteRef site) {
  const SiteTable& table = graph.sites;
  const SiteTriple& own = graph.triangles[triangle].sites;
  const Vertex vertex = graph.vertex(triangle);
  Predicates predicates(table);
  if (!site.is_segment()) {
    if (vertex.kind == VertexKind::corner) return false;
    return predicates.inside(vertex, table.spot(site)) > 0;
  }
  const Directed segment = table.directed(site);
  if (vertex.kind == VertexKind::corner) {  // No other segment may leave into its angle.
    const Directed out = segment.tail() == vertex.origin ? segment : segment.reversed();
    return out.tail() == vertex.origin && predicates.turn(table.directed(vertex.first), out) > 0 &&
           predicates.turn(table.directed(vertex.second), out) > 0;
  }
  bool is_between = true;
  bool starts_on_circle = false;
  for (const Directed way : {segment, segment.reversed()}) {
    const Spot end = table.spot(way.tail());
    const bool is_own = is_among(own, way.tail());
    if (!is_own && predicates.inside(vertex, end) > 0) return true;
    starts_on_circle = starts_on_circle || is_own;
    is_between = is_between && predicates.center_ahead(vertex, way, end) > 0;
  }
  return is_between && (starts_on_circle || predicates.cuts(vertex, segment) > 0);
}

std::optional<std::string> find_fault(const Graph& graph, int threads) {
  try {
    check_twins(graph);
    check_cells(graph);
    check_inputs(graph);
    const auto check_each = [&](std::size_t begin, std::size_t end, const auto& check) {
      run_in_chunks(end - begin, threads, [&](std::size_t first, std::size_t last) {
        Predicates predicates(graph.sites);
        for (std::size_t id = begin + first; id < begin + last; ++id) {
          check(graph, static_cast<std::uint32_t>(id), predicates);
        }
      });
    };
    check_each(1, graph.site_limit(), check_origin);
    check_each(0, graph.triangles.size(), check_circle);
    check_each(0, graph.triangles.size(), check_empty);
    check_each(0, graph.triangles.size(), check_edges_run_forward);
    check_hull(graph);
  } catch (const Fault& fault) {
    return fault.what();
  }
  return std::nullopt;
}

}  // namespace svd::detail
