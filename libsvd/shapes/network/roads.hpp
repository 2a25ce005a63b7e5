// Roads as travel sees them, and places on them.
#pragma once

#include <algorithm>
#include <array>
#include <compare>
#include <cstdint>
#include <limits>

#include "base/vector2.hpp"
#include "predicates/flat_vector.hpp"
#include "svd/geometry.hpp"

namespace svd::detail::network {

// The cost of a way that may not be taken, and of a place that was not reached.
inline constexpr double never = std::numeric_limits<double>::infinity();

using RoadId = std::uint32_t;

// One straight segment of a road. Cost accrues evenly along it.
struct Road {
  Segment line;
  double forward = 0;   // The cost from end to end, as digitised,
  double backward = 0;  // and the other way. At most one of them is `never`.
  bool gives_access = true;

  // At its two ends. Roads that share a vertex join only at equal levels, or where both are loose.
  std::array<bool, 2> is_loose{};
  std::array<double, 2> levels{};

  [[nodiscard]] double length() const { return distance(line.from, line.to); }
};

struct RoadPlace {
  RoadId road = 0;
  double along = 0;  // From 0 to the road's length, each of which is exactly that end.

  friend auto operator<=>(const RoadPlace&, const RoadPlace&) = default;
};

// A way, in both directions, between two places that share no vertex.
struct Join {
  RoadPlace first;
  RoadPlace second;
  double cost = 0;  // With none, they are one place.
};

// A rule for travel from one road to another, at the vertex where both places lie.
struct Turn {
  RoadPlace from;
  RoadPlace to;
  bool is_only = false;  // It forbids the other turns from that road, not this one.
};

// How far along a road a point on it lies.
inline double distance_along(const Road& road, Point point) {
  return std::min(distance(road.line.from, point), road.length());
}

inline Point point_along(const Road& road, double along) {
  const double length = road.length();
  if (along >= length) return road.line.to;
  const Point step = road.line.to - road.line.from;
  return road.line.from + Point{step.x * along / length, step.y * along / length};
}

}  // namespace svd::detail::network
