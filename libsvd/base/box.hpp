// The few things that are asked of a box.
#pragma once

#include <span>
#include <vector>

#include "base/vector2.hpp"

namespace svd::detail {

inline Box box_of(Point a, Point b) {
  return {{std::min(a.x, b.x), std::min(a.y, b.y)}, {std::max(a.x, b.x), std::max(a.y, b.y)}};
}

inline Box box_of(const Segment& segment) { return box_of(segment.from, segment.to); }

inline Box box_around(std::span<const Point> points) {
  Box box;
  for (const Point point : points) box.include(point);
  return box;
}

inline bool intersects(const Box& a, const Box& b) {
  return a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.y <= b.max.y && b.min.y <= a.max.y;
}

// From the point of `box` nearest to `point`, to `point`.
inline Point offset_from(const Box& box, Point point) {
  return point - Point{std::max(box.min.x, std::min(point.x, box.max.x)),
                       std::max(box.min.y, std::min(point.y, box.max.y))};
}

inline double squared_distance(const Box& a, const Box& b) {
  const Point gap{std::max({a.min.x - b.max.x, b.min.x - a.max.x, 0.0}),
                  std::max({a.min.y - b.max.y, b.min.y - a.max.y, 0.0})};
  return dot(gap, gap);
}

inline Box grown(const Box& box, double margin) {
  return {box.min - Point{margin, margin}, box.max + Point{margin, margin}};
}

inline Box common_part(const Box& a, const Box& b) {
  return {{std::max(a.min.x, b.min.x), std::max(a.min.y, b.min.y)},
          {std::min(a.max.x, b.max.x), std::min(a.max.y, b.max.y)}};
}

inline void include(Box& box, const Box& other) {
  if (other.is_empty()) return;
  box.include(other.min);
  box.include(other.max);
}

inline bool lies_in(const Box& inner, const Box& outer) {
  return outer.contains(inner.min) && outer.contains(inner.max);
}

// Anticlockwise.
inline std::vector<Point> ring_of(const Box& box) {
  return {box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}, box.min};
}

}  // namespace svd::detail
