// Cross products of differences of plain points, with the right sign for any finite doubles.
#pragma once

#include <cmath>

#include "svd/geometry.hpp"

namespace svd::detail {

int exact_cross_sign(const Segment& first, const Segment& second);

// 1 if `second` points to the left of `first`, -1 if to the right, 0 if they are parallel.
inline int cross_sign(const Segment& first, const Segment& second) {
  const double plus = (first.to.x - first.from.x) * (second.to.y - second.from.y);
  const double minus = (first.to.y - first.from.y) * (second.to.x - second.from.x);
  // Three roundings in each product, and room for underflow.
  const double bound = 0x1p-51 * (std::abs(plus) + std::abs(minus)) + 0x1p-1000;
  if (plus - minus > bound) return 1;
  if (minus - plus > bound) return -1;
  return exact_cross_sign(first, second);
}

// 1 if `c` is left of the line from `a` to `b`, -1 if right, 0 if on it.
inline int orientation(Point a, Point b, Point c) { return cross_sign({a, b}, {a, c}); }

// From the line through a segment, positive on its left. It is right to a few units in the last
// place however small it is, and 0 only for a point on the line.
double signed_distance(const Segment& line, Point point);

}  // namespace svd::detail
