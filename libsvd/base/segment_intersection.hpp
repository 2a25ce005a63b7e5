// Exact tests of how plain segments intersect.
#pragma once

#include <cstdint>

#include "base/box.hpp"
#include "base/orientation.hpp"

namespace svd::detail {

enum class Intersection : std::uint8_t {
  disjoint,
  touch,    // At one point, which is an end of at least one of them.
  cross,    // At one point inside both.
  overlap,  // They are in line, and have a point or more in common.
};

inline Intersection intersection_of(const Segment& a, const Segment& b) {
  const int b_from = orientation(a.from, a.to, b.from);
  const int b_to = orientation(a.from, a.to, b.to);
  if (b_from * b_to > 0) return Intersection::disjoint;
  const int a_from = orientation(b.from, b.to, a.from);
  const int a_to = orientation(b.from, b.to, a.to);
  if (a_from * a_to > 0) return Intersection::disjoint;
  if (a_from == a_to)
    return intersects(box_of(a), box_of(b)) ? Intersection::overlap : Intersection::disjoint;
  return b_from * b_to * a_from * a_to == 0 ? Intersection::touch : Intersection::cross;
}

// For two that cross. It is on the first, up to rounding.
inline Point crossing_point(const Segment& first, const Segment& second) {
  const double before = signed_distance(second, first.from);
  const double after = signed_distance(second, first.to);
  return first.from + (first.to - first.from) * (before / (before - after));
}

inline bool lies_on(Point point, const Segment& segment) {
  return box_of(segment).contains(point) && orientation(segment.from, segment.to, point) == 0;
}

// A point is inside some rings if the ray to its right crosses their sides an odd number of times.
// Of two polygons that share a side, a point on it is then inside just one.
inline Box ray_from(Point point) { return {point, {infinity, point.y}}; }

inline bool ray_crosses(Point point, Segment side) {
  if (side.from.y > side.to.y) std::swap(side.from, side.to);
  return side.from.y <= point.y && point.y < side.to.y &&
         orientation(side.from, side.to, point) > 0;
}

}  // namespace svd::detail
