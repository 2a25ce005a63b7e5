#include "shapes/medial_axis/medial_axis.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <tuple>
#include <utility>

#include "base/disjoint_sets.hpp"
#include "base/parallel.hpp"
#include "base/vector2.hpp"
#include "diagram/geometry/sampling_limits.hpp"
#include "numbers/approx.hpp"
#include "shapes/medial_axis/branch_crossings.hpp"

namespace svd::detail::axes {
namespace {

template <typename Work>
void for_each_index(std::size_t count, const Work& work) {
  constexpr std::size_t grain = 2048;
  const auto work_on = [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i) work(i);
  };
  run_in_chunks(count, 0, work_on, grain);
}

// Inner edges of the cells of some segments, and the edges between two points that meet them.
struct InnerEdges {
  std::vector<EdgeId> of_segments;
  std::vector<EdgeId> of_points;

  // Those that come before and after an edge of a point's cell.
  void add_beside(const Diagram& diagram, EdgeId edge) {
    for (const EdgeId beside : {diagram.previous(edge), diagram.next(edge)}) {
      if (!diagram.is_segment(diagram.right_site(beside))) of_points.push_back(beside);
    }
  }

  void add_segment(const Diagram& diagram, SiteId id) {
    const Site site = diagram.site(id);
    const Side inside = diagram.first_input_of(id)->is_reversed ? Side::right : Side::left;
    const EdgeId first = diagram.first_edge(id);
    EdgeId edge = first;
    do {
      const SiteId other = diagram.right_site(edge);
      if (other != site_at_infinity && other != site.from_site && other != site.to_site &&
          diagram.side(edge) == inside) {
        const bool is_point = !diagram.is_segment(other);
        if (is_point || id < other) of_segments.push_back(edge);
        if (is_point) add_beside(diagram, diagram.twin(edge));
      }
      edge = diagram.next(edge);
    } while (edge != first);
  }
};

// One of each pair of twins, with or without length.
std::vector<EdgeId> inner_edges(const Diagram& diagram) {
  constexpr std::size_t chunk = 4096;
  std::vector<InnerEdges> chunks(diagram.site_count() / chunk + 1);
  const auto survey = [&](std::size_t first, std::size_t last) {
    InnerEdges some;
    for (auto i = static_cast<std::uint32_t>(first); i < last; ++i) {
      if (diagram.is_segment(SiteId{i})) some.add_segment(diagram, SiteId{i});
    }
    chunks[first / chunk] = std::move(some);
  };
  run_in_chunks(diagram.site_count(), 0, survey, chunk);
  std::vector<EdgeId> edges;
  std::vector<bool> is_found(diagram.edge_count());
  for (InnerEdges& some : chunks) {
    edges.insert(edges.end(), some.of_segments.begin(), some.of_segments.end());
    // An edge between two points has no side to ask for. It never touches the outline, so it is
    // inside if it meets an edge that is.
    while (!some.of_points.empty()) {
      const EdgeId edge = some.of_points.back();
      some.of_points.pop_back();
      if (is_found[index(edge)]) continue;
      edges.push_back(edge);
      for (const EdgeId half : {edge, diagram.twin(edge)}) {
        is_found[index(half)] = true;
        some.add_beside(diagram, half);
      }
    }
  }
  return edges;
}

// Between two points an edge is straight, but its radius is a hyperbola. This adds the points that
// widths and measures need, strictly between two parameters.
void sample_radius(const Edge& edge, double from, double to, double tolerance, Path& path) {
  const bool passes_narrows = from < 0 && to > 0;
  const double middle = passes_narrows ? 0 : from / 2 + to / 2;
  const Circle circle = edge.at(middle);
  const double sag = (edge.at(from).radius + edge.at(to).radius) / 2 - circle.radius;
  const bool is_needed =
      passes_narrows || sag > std::min(tolerance, default_relative_tolerance * circle.radius);
  if (!is_needed || middle <= from || middle >= to) return;
  sample_radius(edge, from, middle, tolerance, path);
  path.push_back(circle);
  sample_radius(edge, middle, to, tolerance, path);
}

Path path_of(const Diagram& diagram, EdgeId id, const Circle& start, const Circle& end,
             double tolerance, double radius_tolerance) {
  const bool is_left_segment = diagram.is_segment(diagram.left_site(id));
  const bool is_right_segment = diagram.is_segment(diagram.right_site(id));
  if (is_left_segment && is_right_segment) return {start, end};
  const Edge edge(diagram, id, start, end);
  Path path;
  path.reserve(2);
  path.push_back(start);
  if (is_left_segment || is_right_segment) {
    edge.sample_between(edge.start_parameter(), edge.end_parameter(), tolerance, path);
  } else {
    sample_radius(edge, edge.start_parameter(), edge.end_parameter(), radius_tolerance, path);
  }
  // A point that rounds to the place of an end must not bring another radius there.
  std::erase_if(path, [&](const Circle& circle) { return circle.center == end.center; });
  path.push_back(end);
  return path;
}

// The vertices of the axis, with those that round to one place taken as one node.
struct Nodes {
  std::vector<Circle> circles;
  DisjointSets groups;

  void join(Node a, Node b) {
    const Node first = groups.find(a);
    const Node second = groups.find(b);
    circles[first].radius = std::min(circles[first].radius, circles[second].radius);
    groups.attach(first, second);
  }
};

// At the centre of an arc many vertices lie a few doubles apart, and two that are not neighbours
// may round to one place. Returns whether it joined any.
bool join_coinciding(Nodes& nodes) {
  std::vector<std::tuple<double, double, Node>> places;
  for (Node node = 0; node < nodes.circles.size(); ++node) {
    const auto [center, radius] = nodes.circles[node];
    // A disc that holds every place with this rounding has no bank between it and the other vertex.
    const double rounding = 2 * unit_roundoff * (std::abs(center.x) + std::abs(center.y));
    if (nodes.groups.find(node) == node && radius > rounding) {
      places.emplace_back(center.x, center.y, node);
    }
  }
  std::sort(places.begin(), places.end());
  bool is_any_joined = false;
  for (std::size_t i = 1; i < places.size(); ++i) {
    const Node first = std::get<Node>(places[i - 1]);
    const Node second = std::get<Node>(places[i]);
    if (nodes.circles[first].center != nodes.circles[second].center) continue;
    nodes.join(first, second);
    is_any_joined = true;
  }
  return is_any_joined;
}

// Joins coinciding vertices, and takes from `drawn` the longest edge of each loop that only this
// closes. So the axis keeps one loop for each hole.
void open_false_loops(const std::vector<std::array<Node, 2>>& ends, Nodes& nodes,
                      std::vector<std::size_t>& drawn) {
  DisjointSets truly_linked = nodes.groups;
  if (!join_coinciding(nodes)) return;
  DisjointSets linked = nodes.groups;

  using Place = std::pair<double, double>;
  std::vector<std::tuple<double, Place, Place, std::size_t>> by_length;
  for (const std::size_t i : drawn) {
    const Point start = nodes.circles[ends[i][0]].center;
    const Point end = nodes.circles[ends[i][1]].center;
    const Place from{start.x, start.y};
    const Place to{end.x, end.y};
    by_length.emplace_back(distance(start, end), std::min(from, to), std::max(from, to), i);
  }
  std::sort(by_length.begin(), by_length.end());
  drawn.clear();
  for (const auto& [size, from, to, i] : by_length) {
    const auto [a, b] = ends[i];
    const bool closes_true_loop = truly_linked.find(a) == truly_linked.find(b);
    if (closes_true_loop || linked.find(a) != linked.find(b)) drawn.push_back(i);
    truly_linked.attach(a, b);
    linked.attach(a, b);
  }
}

// At the centre of an arc, vertices lie so close together that rounding them can make their
// branches cross. Such a knot becomes one node.
Axis without_knots(Axis axis) {
  constexpr double most_roundings = 4096;    // For a link of a knot.
  constexpr double longest_in_radii = 1e-6;  // So that no bank can lie between its nodes.
  DisjointSets knots(axis.node_count);
  std::vector<int> link_counts(axis.node_count);
  std::vector<bool> is_link(axis.branches.size());
  for (std::size_t i = 0; i < axis.branches.size(); ++i) {
    const auto& [nodes, path] = axis.branches[i];
    const auto [center, radius] = path.front();
    const double longest =
        std::min(longest_in_radii * radius, most_roundings * unit_roundoff *
                                                (std::abs(center.x) + std::abs(center.y) + radius));
    if (distance(center, path.back().center) >= longest || length_of(path) >= longest) continue;
    const Node first = knots.find(nodes[0]);
    const Node second = knots.find(nodes[1]);
    if (first == second) continue;
    is_link[i] = true;
    link_counts[std::min(first, second)] = link_counts[first] + link_counts[second] + 1;
    knots.unite(first, second);
  }
  if (std::find(is_link.begin(), is_link.end(), true) == is_link.end()) return axis;

  std::map<Node, Axis> surroundings;  // The branches at each knot, by its leader.
  std::vector<Circle> circles(axis.node_count);
  for (Arm arm = 0; arm < axis.arm_count(); ++arm) {
    circles[axis.start(arm)] = axis.start_circle(arm);
    const Node knot = knots.find(axis.start(arm));
    if (link_counts[knot] == 0 || (is_backward(arm) && knot == knots.find(axis.end(arm)))) continue;
    surroundings[knot].branches.push_back(axis.branches[branch_of(arm)]);
  }
  constexpr int most_links_to_test = 4;  // The test takes quadratic time, and few larger ones pass.
  std::vector<bool> is_tied(axis.node_count);
  for (const auto& [knot, around] : surroundings) {
    is_tied[knot] = link_counts[knot] > most_links_to_test || !branch_crossings(around).empty();
  }
  std::vector<bool> is_kept(axis.branches.size(), true);
  for (Arm arm = 0; arm < axis.arm_count(); ++arm) {
    const Node knot = knots.find(axis.start(arm));
    if (!is_tied[knot]) continue;
    auto& [nodes, path] = axis.branches[branch_of(arm)];
    is_kept[branch_of(arm)] = !is_link[branch_of(arm)];
    nodes[arm % 2] = knot;
    (is_backward(arm) ? path.back() : path.front()) = circles[knot];
  }
  return part_of(std::move(axis), is_kept);
}

}  // namespace

Axis medial_axis(const Diagram& diagram, double tolerance, double radius_tolerance) {
  const std::vector<EdgeId> edges = inner_edges(diagram);

  constexpr Node no_node = std::numeric_limits<Node>::max();
  std::vector<Node> node_of(diagram.vertex_count(), no_node);
  std::vector<VertexId> vertices;
  const auto node_at = [&](VertexId vertex) {
    Node& node = node_of[index(vertex)];
    if (node == no_node) {
      node = static_cast<Node>(vertices.size());
      vertices.push_back(vertex);
    }
    return node;
  };
  std::vector<std::array<Node, 2>> ends;
  ends.reserve(edges.size());
  for (const EdgeId edge : edges) {
    ends.push_back({node_at(diagram.start(edge)), node_at(diagram.end(edge))});
  }
  std::vector<Circle> circles(vertices.size());
  for_each_index(vertices.size(), [&](std::size_t i) { circles[i] = diagram.circle(vertices[i]); });

  // An edge whose ends round to one point cannot be drawn: they become one node.
  Axis axis{static_cast<Node>(vertices.size()), {}};
  Nodes nodes{std::move(circles), DisjointSets(axis.node_count)};
  std::vector<std::size_t> drawn;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    if (nodes.circles[ends[i][0]].center == nodes.circles[ends[i][1]].center) {
      nodes.join(ends[i][0], ends[i][1]);
    } else {
      drawn.push_back(i);
    }
  }
  open_false_loops(ends, nodes, drawn);
  axis.branches.reserve(drawn.size());
  for (const std::size_t i : drawn) {
    axis.branches.push_back({{nodes.groups.find(ends[i][0]), nodes.groups.find(ends[i][1])}, {}});
  }
  for_each_index(drawn.size(), [&](std::size_t i) {
    const auto [start, end] = axis.branches[i].nodes;
    axis.branches[i].path = path_of(diagram, edges[drawn[i]], nodes.circles[start],
                                    nodes.circles[end], tolerance, radius_tolerance);
  });
  return without_knots(merged(axis));
}

}  // namespace svd::detail::axes
