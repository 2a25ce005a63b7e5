#include "shapes/centerline/junctions.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <utility>

#include "base/disjoint_sets.hpp"
#include "base/segment_intersection.hpp"
#include "base/vector2.hpp"
#include "shapes/centerline/junction_plan.hpp"
#include "shapes/medial_axis/branch_crossings.hpp"

namespace svd::detail::axes {
namespace {

// These are in radii of the fork.

// Forks this close may be one junction, as those of roads that cross at 15 degrees are,
constexpr double longest_link = 8;
// this close, even if its lines fit only loosely,
constexpr double longest_loose_link = 1.6;
// and this close, even if no line runs through them.
constexpr double longest_tight_link = 0.4;
// A road that merges at 5 degrees has its own width again within this.
constexpr double farthest_gate = 12;
// The road before a turning lane starts within this.
constexpr double longest_lane = 30;
// Where a river never settles to one width, its gate lies on the fork's circle.
constexpr double near_gate = 1;

// These are in radii of the road: the steady stretch that makes a gate, and the one that shows that
// two forks are not one junction, or that a road is as wide as it was before a turning lane.
constexpr double least_steady = 1;
constexpr double least_road = 2;

constexpr std::size_t most_forks = 6;  // In one junction.

// A branch as it leaves a junction.
struct Approach {
  Arm arm = 0;
  MeasuredPath line;
  double limit = 0;  // For its gate, so that something is left of it.
};

Gate near_gate_of(const Approach& approach) {
  const MeasuredPath& line = approach.line;
  const double along = std::min(near_gate * line.path[0].radius, 0.45 * line.size());
  return gate_at(line, along, line.size());
}

// Where it has narrowed to its own width; and if that is a turning lane, where the road has.
std::vector<Gate> clear_gates_of(const Approach& approach) {
  const MeasuredPath& line = approach.line;
  const double fork = line.path[0].radius;
  // Once it widens again by this much, it has left the junction behind.
  constexpr double regrowth = 1.15;
  std::size_t waist = 0;
  std::size_t end = 0;
  for (; end + 1 < line.path.size() && line.distances[end] < farthest_gate * fork &&
         line.path[end].radius <= regrowth * line.path[waist].radius;
       ++end) {
    if (line.path[end].radius < line.path[waist].radius) waist = end;
  }
  std::vector<Gate> gates;
  for (const Steady& steady : steady_stretches(line, least_steady, longest_lane * fork)) {
    const Gate gate = gate_into(line, steady);
    if (gate.along >= approach.limit) break;
    if (gates.empty()) {
      if (steady.from >= line.distances[end]) break;
      gates.push_back(gate);
    } else if (gate.radius < 0.95 * gates[0].radius && gates.size() < 3 &&
               steady.to - steady.from >= least_road * steady.radius) {
      gates.push_back(gate);
    }
  }
  if (!gates.empty()) return gates;
  // Between two junctions that are close together, the waist is the best there is.
  const double along = line.distances[waist];
  const double radius = line.path[waist].radius;
  if (waist == 0 || along > 3 * fork || along >= approach.limit || radius < fork / 3 ||
      line.path[end].radius <= radius) {
    return {near_gate_of(approach)};
  }
  Gate gate = gate_at(line, along - radius / 4, along + radius / 4);
  gate.along = along;
  gate.point = line.path[waist].center;
  gate.radius = radius;
  gate.is_straight = false;
  return {gate};
}

// A gate beyond a turning lane is taken if the same road goes on at the other side.
std::vector<Gate> clear_gates_of(const std::vector<Approach>& approaches) {
  std::vector<std::vector<Gate>> choices;
  for (const Approach& approach : approaches) choices.push_back(clear_gates_of(approach));
  std::vector<Gate> gates;
  for (const std::vector<Gate>& own : choices) {
    const auto goes_on = [&](const Gate& gate) {
      return std::ranges::any_of(choices, [&](const std::vector<Gate>& others) {
        return &others != &own && std::ranges::any_of(others, [&](const Gate& other) {
          return std::abs(other.radius - gate.radius) < 0.05 * gate.radius &&
                 are_in_line(gate, other);
        });
      });
    };
    gates.push_back(*std::find_if(own.rbegin(), own.rend() - 1, goes_on));
  }
  return gates;
}

// Forks, and the links that join them as a tree.
struct Cluster {
  std::vector<Node> forks;
  std::vector<std::uint32_t> links;
  double spread = 0;  // The length of the links, in radii.
};

// The branches between two forks that may really be one, each after its length in radii.
std::vector<std::pair<double, Arm>> short_links(const Axis& axis, const Incidence& incidence) {
  std::vector<std::pair<double, Arm>> found;
  for (Arm arm = 0; arm < axis.arm_count(); arm += 2) {
    const auto& [nodes, path] = axis.branches[branch_of(arm)];
    if (nodes[0] == nodes[1] || incidence.degree(nodes[0]) < 3 || incidence.degree(nodes[1]) < 3) {
      continue;
    }
    const double size = length_of(path) / std::min(path.front().radius, path.back().radius);
    if (size < longest_link && steady_stretches(MeasuredPath(path), least_road, infinity).empty()) {
      found.emplace_back(size, arm);
    }
  }
  std::sort(found.begin(), found.end());
  return found;
}

// What is tried as one junction, in this order: groups of forks, largest first; pairs, closest
// first; and each fork alone.
std::vector<Cluster> clusters_of(const Axis& axis, const Incidence& incidence) {
  std::vector<Cluster> clusters;
  std::vector<Cluster> singles;
  std::map<Node, Cluster> heaps;  // By their leaders.
  for (Node node = 0; node < axis.node_count; ++node) {
    if (incidence.degree(node) < 3) continue;
    singles.push_back({.forks = {node}, .links = {}});
    heaps.emplace(node, singles.back());
  }
  DisjointSets groups(axis.node_count);
  for (const auto& [size, link] : short_links(axis, incidence)) {
    clusters.push_back({{axis.start(link), axis.end(link)}, {branch_of(link)}, size});
    const Node first = groups.find(axis.start(link));
    const Node second = groups.find(axis.end(link));
    Cluster& heap = heaps.at(first);
    const Cluster& other = heaps.at(second);
    if (first == second || heap.forks.size() + other.forks.size() > most_forks) continue;
    heap.forks.insert(heap.forks.end(), other.forks.begin(), other.forks.end());
    heap.links.insert(heap.links.end(), other.links.begin(), other.links.end());
    heap.links.push_back(branch_of(link));
    heap.spread += other.spread + size;
    if (heap.forks.size() > 2) clusters.push_back(heap);
    groups.attach(first, second);
    heaps.erase(second);
  }
  std::ranges::stable_sort(clusters, std::greater<>(),
                           [](const Cluster& cluster) { return cluster.forks.size(); });
  clusters.insert(clusters.end(), singles.begin(), singles.end());
  return clusters;
}

// One cluster, as the axis now is.
class Junction {
 public:
  Junction(const Cluster& cluster, const Axis& axis, const Incidence& incidence)
      : cluster_(cluster) {
    double count = 0;
    for (const Node node : cluster.forks) {
      const Circle& circle = axis.start_circle(incidence.arms(node)[0]);
      centroid_ = centroid_ + (circle.center - centroid_) * (1 / ++count);
      if (circle.radius >= widest_.radius) widest_ = circle;
      for (const Arm arm : incidence.arms(node)) {
        if (std::ranges::count(cluster.links, branch_of(arm)) > 0) continue;
        MeasuredPath line(axis.path(arm));
        const bool is_loop = std::ranges::count(cluster.forks, axis.end(arm)) > 0;
        const double limit = (is_loop ? 0.48 : 0.9) * line.size();
        approaches_.push_back({arm, std::move(line), limit});
      }
    }
  }

  // Returns whether it found a plan. Its links are then left with empty paths.
  bool redraw(Axis& axis, const BoundaryIndex& boundary) const {
    const auto follow = [&](const std::vector<Gate>& gates, Fit fit) {
      const std::optional<JunctionPlan> plan = plan_junction(gates, widest_, fit, boundary);
      return plan && draw(*plan, gates, axis, boundary);
    };
    if (follow(clear_gates_of(approaches_), Fit::close)) return true;
    if (cluster_.spread >= longest_loose_link) return false;
    std::vector<Gate> gates;
    for (const Approach& approach : approaches_) gates.push_back(near_gate_of(approach));
    return follow(gates, Fit::loose) || (gates.size() > 3 && cluster_.spread < longest_tight_link &&
                                         draw(star_at(centroid_, gates), gates, axis, boundary));
  }

 private:
  // The width of the polygon at a new node.
  [[nodiscard]] double radius_at(Point node, const std::vector<Gate>& gates) const {
    if (distance(node, widest_.center) <= widest_.radius / 2) return widest_.radius;
    Circle nearest = widest_;
    for (std::size_t i = 0; i < gates.size(); ++i) {
      const Circle circle =
          nearest_station(approaches_[i].line.stretch(0, gates[i].along), node).circle;
      if (distance(circle.center, node) < distance(nearest.center, node)) nearest = circle;
    }
    return nearest.radius;
  }

  // False if the new lines would cross a bank or one another.
  bool draw(JunctionPlan plan, const std::vector<Gate>& gates, Axis& axis,
            const BoundaryIndex& boundary) const {
    Axis local;
    for (std::size_t i = 0; i < gates.size(); ++i) {
      Path path = plan.spokes[i].path;
      if (path.size() < 2 || path[0].center == path[1].center || boundary.blocks_path(path)) {
        return false;
      }
      const Approach& approach = approaches_[i];
      const double end = std::min(gates[i].along + 2 * widest_.radius, approach.limit);
      for (const Circle& circle : approach.line.stretch(gates[i].along, end)) append(path, circle);
      local.branches.push_back({{}, std::move(path)});
    }
    for (const Path& link : plan.links) {
      if (link.size() < 2 || boundary.blocks_path(link)) return false;
      local.branches.push_back({{}, link});
    }
    if (!branch_crossings(local).empty()) return false;

    const double trunk = 0.9 * std::ranges::max(gates, {}, &Gate::radius).radius;
    for (std::size_t i = 0; i < gates.size(); ++i) {
      auto& [node, path] = plan.spokes[i];
      if (gates[i].radius >= trunk) path[0].radius = radius_at(path[0].center, gates);
      // Both ends of a loop may be here, so each is cut from the path as it now is.
      const Arm arm = approaches_[i].arm;
      const MeasuredPath line(axis.path(arm));
      const Path rest = line.stretch(gates[i].along, line.size());
      for (std::size_t j = 1; j < rest.size(); ++j) append(path, rest[j]);
      axis.set_path(arm, std::move(path));
      axis.branches[branch_of(arm)].nodes[arm % 2] = axis.node_count + static_cast<Node>(node);
    }
    for (const std::uint32_t link : cluster_.links) axis.branches[link].path.clear();
    for (Path& link : plan.links) {
      axis.branches.push_back({{axis.node_count, axis.node_count + 1}, std::move(link)});
      ++axis.node_count;
    }
    ++axis.node_count;
    return true;
  }

  const Cluster& cluster_;
  std::vector<Approach> approaches_;
  Circle widest_;  // Of the forks.
  Point centroid_;
};

}  // namespace

Axis with_straight_junctions(const Axis& axis, const BoundaryIndex& boundary) {
  const Incidence incidence(axis);
  const std::vector<Cluster> clusters = clusters_of(axis, incidence);
  if (clusters.empty()) return axis;
  // The clusters whose new lines crossed others in an earlier round.
  std::vector<bool> is_barred(clusters.size());
  for (;;) {
    Axis drawn = axis;
    std::vector<bool> is_done(axis.node_count);
    std::vector<std::size_t> makers;  // The cluster that each new node came from.
    for (std::size_t i = 0; i < clusters.size(); ++i) {
      const Cluster& cluster = clusters[i];
      if (is_barred[i] ||
          std::ranges::any_of(cluster.forks, [&](Node fork) { return is_done[fork]; })) {
        continue;
      }
      is_barred[i] = !Junction(cluster, drawn, incidence).redraw(drawn, boundary);
      if (is_barred[i]) continue;
      for (const Node fork : cluster.forks) is_done[fork] = true;
      makers.resize(drawn.node_count - axis.node_count, i);
    }
    std::erase_if(drawn.branches, [](const Branch& branch) { return branch.path.empty(); });
    bool is_sound = true;
    for (const auto& pair : branch_crossings(drawn)) {
      for (const std::uint32_t branch : pair) {
        for (const Node node : drawn.branches[branch].nodes) {
          if (node < axis.node_count) continue;
          is_barred[makers[node - axis.node_count]] = true;
          is_sound = false;
        }
      }
    }
    if (is_sound) return merged(drawn);
  }
}

}  // namespace svd::detail::axes
