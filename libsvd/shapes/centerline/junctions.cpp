#include "shapes/centerline/junctions.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <utility>

#include "base/disjoint_sets.hpp"
#include "base/segment_intersection.hpp"
#include "base/vector2.hpp"
#include "shapes/medial_axis/branch_crossings.hpp"

namespace svd::detail::axes {
namespace {

// Two forks closer than this many radii are one,
constexpr double longest_link = 0.8;
// and so are those closer than this, where two lines cross aslant.
constexpr double longest_slanted_link = 2.5;

// Forks closer than this are one even if no line runs through them.
constexpr double longest_tight_link = 0.3;

// Both halves of a through line keep within 15 degrees of its chord.
constexpr double through_cosine = 0.965;

// Where an arm is clear of its junction.
struct Approach {
  Arm arm = 0;
  Path rest;      // From there on.
  Point heading;  // Away from the fork.
  bool is_straight = false;

  [[nodiscard]] Point place() const { return rest.front().center; }
};

// `clearance` is in radii of the fork.
Approach approach_of(const Axis& axis, Arm arm, double clearance) {
  constexpr double straight_sine = 0.01;
  const Path path = axis.path(arm);
  const std::vector<double> distances = distances_along(path);
  const double radius = path.front().radius;
  const double clear = std::min(clearance * radius, 0.45 * distances.back());
  Approach approach{.arm = arm, .rest = {point_along(path, distances, clear)}, .heading = {}};
  for (std::size_t i = 0; i < path.size(); ++i) {
    if (distances[i] > clear) append(approach.rest, path[i]);
  }
  const auto ahead = [&](double way) { return point_along(path, distances, clear + way).center; };
  approach.heading = unit_vector(ahead(radius / 2) - approach.place());
  const double span = std::min(radius, distances.back() - clear);
  const Point near = unit_vector(ahead(span / 2) - approach.place());
  const Point far = unit_vector(ahead(span) - ahead(span / 2));
  approach.is_straight = dot(near, far) > 0 && std::abs(cross(near, far)) < straight_sine;
  return approach;
}

// The arms that leave one fork, or several forks that are to become one.
struct Junction {
  std::vector<Arm> arms;
  Circle middle;  // With the greatest radius of the forks.

  [[nodiscard]] std::vector<Approach> approaches(const Axis& axis, double clearance) const {
    std::vector<Approach> found;
    found.reserve(arms.size());
    for (const Arm arm : arms) found.push_back(approach_of(axis, arm, clearance));
    return found;
  }
};

// The point that all the approaches run straight away from, as the roads of a junction do.
std::optional<Point> common_origin(const std::vector<Approach>& approaches, const Circle& middle) {
  constexpr double widest_miss = 0.15;    // In radii of the approach.
  constexpr double farthest_shift = 1.6;  // In radii of the fork.
  // The normal equations for the least squared distance from their lines.
  Point first_row;
  Point second_row;
  Point sums;
  for (const Approach& approach : approaches) {
    if (!approach.is_straight) return std::nullopt;
    const Point normal = turned_left(approach.heading);
    first_row = first_row + normal * normal.x;
    second_row = second_row + normal * normal.y;
    sums = sums + normal * dot(normal, approach.place() - middle.center);
  }
  const double determinant = cross(first_row, second_row);
  if (determinant <= 0) return std::nullopt;
  const Point shift{cross(sums, second_row) / determinant, cross(first_row, sums) / determinant};
  if (length(shift) > farthest_shift * middle.radius) return std::nullopt;
  const Point origin = middle.center + shift;
  for (const Approach& approach : approaches) {
    const Point way = approach.place() - origin;
    const double miss = std::abs(cross(way, approach.heading));
    if (miss > widest_miss * approach.rest[0].radius || dot(way, approach.heading) <= 4 * miss) {
      return std::nullopt;
    }
  }
  return origin;
}

// The widest pair of approaches that lie in line.
std::optional<Segment> through_line(const std::vector<Approach>& approaches) {
  std::optional<Segment> best;
  double best_merit = 0;
  for (std::size_t i = 0; i < approaches.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Approach& a = approaches[i];
      const Approach& b = approaches[j];
      const Point chord = unit_vector(b.place() - a.place());
      const double alignment = std::min(-dot(a.heading, chord), dot(b.heading, chord));
      const double merit = alignment * std::min(a.rest[0].radius, b.rest[0].radius);
      if (alignment >= through_cosine && merit > best_merit) {
        best = {a.place(), b.place()};
        best_merit = merit;
      }
    }
  }
  return best;
}

bool is_end_of(const Segment& through, const Approach& approach) {
  return approach.place() == through.from || approach.place() == through.to;
}

// The point of the through line that the other approaches head for, by least squares.
Point meeting_point(const Segment& through, const std::vector<Approach>& approaches) {
  const Point step = through.to - through.from;
  double sum = 0;
  double weight = 0;
  for (const Approach& approach : approaches) {
    if (is_end_of(through, approach)) continue;
    const double rate = cross(approach.heading, step);
    sum += rate * cross(approach.heading, approach.place() - through.from);
    weight += rate * rate;
  }
  return through.from + step * (weight > 0 ? std::clamp(sum / weight, 0.2, 0.8) : 0.5);
}

bool is_crossed_by_another(const Segment& through, std::vector<Approach> approaches) {
  std::erase_if(approaches, [&](const Approach& approach) { return is_end_of(through, approach); });
  const std::optional<Segment> other = through_line(approaches);
  return other && orientation(through.from, through.to, other->from) !=
                      orientation(through.from, through.to, other->to);
}

bool crosses(const Segment& line, const Path& path) {
  return std::adjacent_find(path.begin(), path.end(), [&](const Circle& a, const Circle& b) {
           return intersection_of(line, {a.center, b.center}) == Intersection::cross;
         }) != path.end();
}

// Makes the approaches start from one place; false if a bank or one of them is in the way.
bool meet_at(Point place, const Junction& junction, std::vector<Approach> approaches, Axis& axis,
             const BoundaryIndex& boundary) {
  for (const Approach& approach : approaches) {
    const Segment line{approach.place(), place};
    if (line.from == line.to || boundary.blocks(line) ||
        std::any_of(approaches.begin(), approaches.end(),
                    [&](const Approach& other) { return crosses(line, other.rest); })) {
      return false;
    }
  }
  const Node node = axis.start(junction.arms[0]);
  for (Approach& approach : approaches) {
    approach.rest.insert(approach.rest.begin(), {place, junction.middle.radius});
    axis.set_path(approach.arm, std::move(approach.rest));
    axis.branches[branch_of(approach.arm)].nodes[approach.arm % 2] = node;
  }
  return true;
}

// Makes the arms of forks that lie `spread` radii apart start from one point, if there is a fit
// one.
bool redraw(const Junction& junction, double spread, Axis& axis, const BoundaryIndex& boundary) {
  const std::vector<Arm>& arms = junction.arms;
  // Both ends of a loop cannot be redrawn from one copy of it.
  for (const Arm arm : arms) {
    if (std::find(arms.begin(), arms.end(), opposite(arm)) != arms.end()) return false;
  }
  // Rounded kerbs bend the axis farther out than square ones.
  for (const double clearance : {1.0, 1.75, 2.5}) {
    const std::vector<Approach> approaches = junction.approaches(axis, clearance);
    const std::optional<Point> origin = common_origin(approaches, junction.middle);
    if (origin && !boundary.blocks({junction.middle.center, *origin}) &&
        meet_at(*origin, junction, approaches, axis, boundary)) {
      return true;
    }
  }
  const std::vector<Approach> approaches = junction.approaches(axis, 1);
  if (const std::optional<Segment> through = through_line(approaches)) {
    return (spread < longest_link || is_crossed_by_another(*through, approaches)) &&
           meet_at(meeting_point(*through, approaches), junction, approaches, axis, boundary);
  }
  return arms.size() > 3 && spread < longest_tight_link &&
         meet_at(junction.middle.center, junction, approaches, axis, boundary);
}

// The branches between two forks that may really be one, each after its length in radii.
std::vector<std::pair<double, Arm>> short_links(const Axis& axis, const Incidence& incidence) {
  std::vector<std::pair<double, Arm>> found;
  for (Arm arm = 0; arm < axis.arm_count(); arm += 2) {
    const auto& [nodes, path] = axis.branches[branch_of(arm)];
    if (nodes[0] == nodes[1] || incidence.degree(nodes[0]) < 3 || incidence.degree(nodes[1]) < 3) {
      continue;
    }
    const double radius = std::min(path.front().radius, path.back().radius);
    const double size = length_of(path);
    if (size < longest_slanted_link * radius) found.emplace_back(size / radius, arm);
  }
  std::sort(found.begin(), found.end());
  return found;
}

// Forks, and the links that join them as a tree.
struct Cluster {
  std::vector<Node> junctions;
  std::vector<std::uint32_t> links;
  double spread = 0;  // The length of the links, in radii.
};

// What is tried as one junction, in this order: three or more forks that lie close together, two
// forks, and each fork alone.
std::vector<Cluster> clusters_of(const Axis& axis, const Incidence& incidence) {
  std::vector<Cluster> pairs;
  std::vector<Cluster> singles;
  std::map<Node, Cluster> heaps;  // By their leaders.
  for (Node node = 0; node < axis.node_count; ++node) {
    if (incidence.degree(node) < 3) continue;
    singles.push_back({.junctions = {node}, .links = {}});
    heaps.emplace(node, singles.back());
  }
  DisjointSets groups(axis.node_count);
  for (const auto& [size, link] : short_links(axis, incidence)) {
    pairs.push_back({{axis.start(link), axis.end(link)}, {branch_of(link)}, size});
    const Node first = groups.find(axis.start(link));
    const Node second = groups.find(axis.end(link));
    Cluster& heap = heaps.at(first);
    const Cluster& other = heaps.at(second);
    if (first == second || heap.spread + other.spread + size >= 2 * longest_link) continue;
    heap.junctions.insert(heap.junctions.end(), other.junctions.begin(), other.junctions.end());
    heap.links.insert(heap.links.end(), other.links.begin(), other.links.end());
    heap.links.push_back(branch_of(link));
    heap.spread += other.spread + size;
    groups.attach(first, second);
    heaps.erase(second);
  }
  std::vector<Cluster> clusters;
  for (auto& [leader, heap] : heaps) {
    if (heap.junctions.size() > 2) clusters.push_back(std::move(heap));
  }
  clusters.insert(clusters.end(), pairs.begin(), pairs.end());
  clusters.insert(clusters.end(), singles.begin(), singles.end());
  return clusters;
}

Junction junction_of(const Cluster& cluster, const Axis& axis, const Incidence& incidence) {
  Junction junction;
  double count = 0;
  for (const Node node : cluster.junctions) {
    const Circle& circle = axis.start_circle(incidence.arms(node)[0]);
    junction.middle = {between(junction.middle, circle, 1 / ++count).center,
                       std::max(junction.middle.radius, circle.radius)};
    for (const Arm arm : incidence.arms(node)) {
      if (std::count(cluster.links.begin(), cluster.links.end(), branch_of(arm)) == 0) {
        junction.arms.push_back(arm);
      }
    }
  }
  return junction;
}

// Leaves alone the forks marked in `is_done`. A link that has gone is left with an empty path.
Axis redrawn(Axis axis, const Incidence& incidence, std::vector<bool> is_done,
             const BoundaryIndex& boundary) {
  for (const Cluster& cluster : clusters_of(axis, incidence)) {
    if (std::any_of(cluster.junctions.begin(), cluster.junctions.end(),
                    [&](Node junction) { return is_done[junction]; }) ||
        !redraw(junction_of(cluster, axis, incidence), cluster.spread, axis, boundary)) {
      continue;
    }
    for (const Node junction : cluster.junctions) is_done[junction] = true;
    for (const std::uint32_t link : cluster.links) axis.branches[link].path.clear();
  }
  return axis;
}

// Marks the forks of the branches that are in a tangle; false if all were marked already.
bool hold_tangled_forks(const Axis& drawn, const Axis& before, std::vector<bool>& is_held) {
  bool is_any_new = false;
  for (const auto& tangle : branch_crossings(drawn)) {
    for (const std::uint32_t branch : tangle) {
      for (const Node node : before.branches[branch].nodes) {
        is_any_new = is_any_new || !is_held[node];
        is_held[node] = true;
      }
    }
  }
  return is_any_new;
}

}  // namespace

Axis with_straight_junctions(const Axis& axis, const BoundaryIndex& boundary) {
  const Incidence incidence(axis);
  std::vector<bool> is_held(axis.node_count);
  Axis drawn;
  do {
    drawn = redrawn(axis, incidence, is_held, boundary);
  } while (hold_tangled_forks(drawn, axis, is_held));
  std::erase_if(drawn.branches, [](const Branch& branch) { return branch.path.empty(); });
  return merged(drawn);
}

}  // namespace svd::detail::axes
