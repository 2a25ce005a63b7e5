#include "shapes/axis_network/pins.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "base/vector2.hpp"
#include "shapes/axis_network/routes.hpp"
#include "svd/error.hpp"

namespace svd::detail::axes {
namespace {

// These are in radii.

// A pin beside this last stretch of a line is meant as its end.
constexpr double end_zone = 1.5;
// A pin this close to a line is on it, and one this close to a node is at it. The line moves there,
// which is better than a branch too short to see.
constexpr double pin_snap = 0.1;
// One this close differs from it only by rounding.
constexpr double on_line = 1e-6;

// A point on the boundary, moved inside if rounding has left it out.
Point just_inside(Point point, Point inner, const BoundaryIndex& boundary) {
  Point moved = point;
  for (double retreat = 0x1p-52; retreat < 0x1p-16; retreat *= 2) {
    if (!boundary.blocks({inner, moved})) return moved;
    moved = point + (inner - point) * retreat;
  }
  return point;
}

std::vector<double> lengths_of(const Axis& axis) {
  std::vector<double> lengths;
  for (const Branch& branch : axis.branches) lengths.push_back(length_of(branch.path));
  return lengths;
}

struct Landfall {
  std::uint32_t branch = 0;
  Station station;
};

// The nearest point of the lines that is in sight of a pin.
std::optional<Landfall> landfall_of(const Axis& axis, Point pin, const BoundaryIndex& boundary) {
  std::vector<Landfall> candidates;
  for (std::uint32_t branch = 0; branch < axis.branches.size(); ++branch) {
    candidates.push_back({branch, nearest_station(axis.branches[branch].path, pin)});
  }
  const auto is_nearer = [&](const Landfall& a, const Landfall& b) {
    return distance(a.station.circle.center, pin) < distance(b.station.circle.center, pin);
  };
  const auto is_in_sight = [&](const Landfall& landfall) {
    const Point point = landfall.station.circle.center;
    const Point end = just_inside(pin, point, boundary);
    return distance(point, pin) <= on_line * landfall.station.circle.radius ||
           (!boundary.blocks({point, end}) && boundary.holds((point + end) * 0.5));
  };
  const Landfall nearest = *std::min_element(candidates.begin(), candidates.end(), is_nearer);
  if (is_in_sight(nearest)) return nearest;
  for (std::uint32_t branch = 0; branch < axis.branches.size(); ++branch) {
    const Path& path = axis.branches[branch].path;
    const std::vector<double> distances = distances_along(path);
    for (std::size_t i = 0; i < path.size(); ++i) {
      candidates.push_back({branch, {path[i], distances[i]}});
    }
  }
  std::stable_sort(candidates.begin(), candidates.end(), is_nearer);
  const auto found = std::find_if(candidates.begin(), candidates.end(), is_in_sight);
  return found == candidates.end() ? std::nullopt : std::optional(*found);
}

// Makes an arm start at a pin and join its old path some way along; false if a bank is in the way.
bool lead_from(Point pin, double rejoin, Arm arm, Axis& axis, const BoundaryIndex& boundary) {
  const Path old = axis.path(arm);
  const std::vector<double> distances = distances_along(old);
  Path path = stretch_of(old, distances, rejoin, distances.back());
  const Circle start{just_inside(pin, path[0].center, boundary),
                     nearest_station(old, pin).circle.radius};
  if (start.center == path[0].center || boundary.blocks({start.center, path[0].center})) {
    return false;
  }
  path.insert(path.begin(), start);
  axis.set_path(arm, std::move(path));
  return true;
}

std::vector<Arm> arms_at(const Axis& axis, Node node) {
  std::vector<Arm> arms;
  for (Arm arm = 0; arm < axis.arm_count(); ++arm) {
    if (axis.start(arm) == node) arms.push_back(arm);
  }
  return arms;
}

// Where a lone loop starts means nothing, so it starts at its first pin.
Node start_loop_at(Axis& axis, double along) {
  split_branch(axis, 0, along);
  if (axis.branches.size() == 2) {
    for (const Circle& circle : axis.branches[0].path) append(axis.branches[1].path, circle);
    axis.branches.erase(axis.branches.begin());
    axis.branches[0].nodes[1] = axis.branches[0].nodes[0];
  }
  return axis.start(0);
}

Node attach_at(const Landfall& landfall, Axis& axis, Point pin, const std::vector<Node>& pinned,
               const BoundaryIndex& boundary) {
  const auto [branch, station] = landfall;
  const auto [foot, radius] = station.circle;
  const double size = length_of(axis.branches[branch].path);
  const auto is_pinned = [&](Node node) { return std::ranges::count(pinned, node) > 0; };
  const Arm arm = 2 * branch + (station.along > size / 2 ? 1 : 0);  // From the nearer end.
  const double along = std::min(station.along, size - station.along);
  if (axis.start_circle(arm).center == pin) return axis.start(arm);
  if (along <= end_zone * radius && !is_pinned(axis.start(arm)) &&
      arms_at(axis, axis.start(arm)).size() == 1 &&
      lead_from(pin, std::min(along + radius, (along + size) / 2), arm, axis, boundary)) {
    return axis.start(arm);
  }

  const Node node = axis.is_lone_loop() && pinned.empty() ? start_loop_at(axis, station.along)
                    : along <= pin_snap * radius          ? axis.start(arm)
                                                 : split_branch(axis, branch, station.along);
  const std::vector<Arm> arms = arms_at(axis, node);
  const Circle junction = axis.start_circle(arms[0]);
  if (junction.center == pin) return node;
  if (distance(foot, pin) <= pin_snap * radius && !is_pinned(node)) {
    Axis moved = axis;
    const auto follows = [&](Arm other) {
      const double half = length_of(moved.branches[branch_of(other)].path) / 2;
      return lead_from(pin, std::min(radius, half), other, moved, boundary) &&
             moved.start_circle(other).center == pin;
    };
    if (std::ranges::all_of(arms, follows)) {
      axis = std::move(moved);
      return node;
    }
  }
  const Point end = just_inside(pin, junction.center, boundary);
  if (end == junction.center) return node;
  axis.branches.push_back({{node, axis.node_count}, {junction, {end, junction.radius}}});
  return axis.node_count++;
}

// From the circle that holds a pin, along the medial axis to the widest part of the polygon.
Path way_out(Point pin, const Axis& medial_axis) {
  Landfall start;
  double least = infinity;
  Arm widest = 0;
  for (std::uint32_t branch = 0; branch < medial_axis.branches.size(); ++branch) {
    const Station station = nearest_station(medial_axis.branches[branch].path, pin);
    const double gap = distance(station.circle.center, pin) - station.circle.radius;
    if (gap < least) start = {branch, station};
    least = std::min(least, gap);
    for (const Arm arm : {2 * branch, 2 * branch + 1}) {
      if (medial_axis.start_circle(arm).radius > medial_axis.start_circle(widest).radius)
        widest = arm;
    }
  }
  Axis axis = medial_axis;
  const Node node = split_branch(axis, start.branch, start.station.along);
  const Routes routes = routes_from(std::array{node}, axis, Incidence(axis), lengths_of(axis));
  Path way{start.station.circle};
  for (const Arm arm : routes.arms_to(axis, medial_axis.start(widest))) {
    for (const Circle& circle : axis.path(arm)) append(way, circle);
  }
  return way;
}

Node attach_pin(Axis& axis, Point pin, const std::vector<Node>& pinned, const Axis& medial_axis,
                const BoundaryIndex& boundary) {
  if (const std::optional<Landfall> landfall = landfall_of(axis, pin, boundary)) {
    return attach_at(*landfall, axis, pin, pinned, boundary);
  }
  // Round a corner, its branch follows the medial axis until a line comes into sight.
  const Path way = way_out(pin, medial_axis);
  Path path{{just_inside(pin, way[0].center, boundary), way[0].radius}};
  for (const Circle& circle : way) {
    const std::optional<Landfall> landfall = landfall_of(axis, circle.center, boundary);
    if (!landfall) {
      append(path, circle);
      continue;
    }
    const Node node = attach_at(*landfall, axis, circle.center, pinned, boundary);
    const std::vector<Arm> arms = arms_at(axis, node);
    if (arms.size() == 1 && std::ranges::count(pinned, node) == 0) {
      for (const Circle& onward : axis.path(arms[0])) append(path, onward);
      axis.set_path(arms[0], std::move(path));
      return node;
    }
    append(path, axis.start_circle(arms[0]));
    if (path.size() < 2) return node;
    axis.branches.push_back({{axis.node_count, node}, std::move(path)});
    return axis.node_count++;
  }
  throw Error("a start or end point could not be joined to the centre lines");
}

}  // namespace

std::optional<Point> pin_inside(Point point, const Axis& medial_axis,
                                const BoundaryIndex& boundary) {
  if (boundary.holds(point)) return point;
  const Point foot = boundary.nearest(point).point;
  const double gap = distance(foot, point);
  // The local width is that of a circle which comes about as close as to the corner of a square.
  const auto is_wide_enough = [&](const Branch& branch) {
    const auto is_near = [&](const Circle& circle) {
      return circle.radius >= gap && distance(circle.center, foot) <= end_zone * circle.radius;
    };
    return is_near(nearest_station(branch.path, foot).circle) ||
           std::ranges::any_of(branch.path, is_near);
  };
  if (gap == 0 || std::ranges::any_of(medial_axis.branches, is_wide_enough)) return foot;
  return std::nullopt;
}

std::vector<Node> attach_pins(Axis& axis, std::span<const Point> pins, const Axis& medial_axis,
                              const BoundaryIndex& boundary) {
  std::vector<Node> nodes;
  for (const Point pin : pins) nodes.push_back(attach_pin(axis, pin, nodes, medial_axis, boundary));
  return nodes;
}

void direct_branches(Axis& axis, std::span<const Node> starts, std::span<const Node> ends) {
  const Incidence incidence(axis);
  const std::vector<double> lengths = lengths_of(axis);
  const Routes from_starts = routes_from(starts, axis, incidence, lengths);
  const Routes from_ends = routes_from(ends, axis, incidence, lengths);

  // Each node gets a height, and branches lead downhill, so no chain of them runs in a circle. It
  // is the distance to the nearest end, but raised on the way from a start to a farther end.
  std::vector<double> floors(axis.node_count, infinity);
  for (const Node end : ends) floors[end] = 0;
  for (std::size_t i = from_starts.order.size(); i-- > 0;) {
    const Node node = from_starts.order[i];
    const std::optional<Arm> arm = from_starts.arrivals[node];
    if (!arm || std::isinf(floors[node])) continue;
    double& above = floors[axis.start(*arm)];
    above = std::max(std::isinf(above) ? 0 : above, floors[node] + lengths[branch_of(*arm)]);
  }
  // Every other node drains by its shortest way to an end.
  std::vector<double> heights = floors;
  for (const Node node : from_ends.order) {
    const std::optional<Arm> arm = from_ends.arrivals[node];
    if (!arm || !std::isinf(floors[node])) continue;
    heights[node] = heights[axis.start(*arm)] + lengths[branch_of(*arm)];
  }
  const auto height = [&](Node node) {
    return std::pair(ends.empty() ? -from_starts.costs[node] : heights[node], node);
  };
  for (auto& [nodes, path] : axis.branches) {
    if (height(nodes[0]) >= height(nodes[1])) continue;
    std::swap(nodes[0], nodes[1]);
    std::reverse(path.begin(), path.end());
  }
}

}  // namespace svd::detail::axes
