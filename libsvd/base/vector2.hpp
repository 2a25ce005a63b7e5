// Vector arithmetic on points, in plain doubles: for measuring and drawing, never for deciding.
#pragma once

#include <cmath>

#include "svd/geometry.hpp"

namespace svd {

inline Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
inline Point operator-(Point a) { return {-a.x, -a.y}; }
inline Point operator*(Point a, double factor) { return {a.x * factor, a.y * factor}; }
inline double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
inline double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
inline Point turned_left(Point a) { return {-a.y, a.x}; }

inline double length(Point a) {
  // std::hypot is slow, and needed only where the square leaves the range of doubles.
  const double square = dot(a, a);
  return square > 1e-280 && square < 1e280 ? std::sqrt(square) : std::hypot(a.x, a.y);
}

inline double distance(Point a, Point b) { return length(a - b); }

// Of length 1, or 0 if `a` is.
inline Point unit_vector(Point a) {
  // A length below the normal range of doubles would have too few digits.
  if (std::abs(a.x) + std::abs(a.y) < 1e-280) a = a * 0x1p600;
  const double size = length(a);
  return size > 0 ? Point{a.x / size, a.y / size} : a;
}

// By x, then y.
inline bool is_before(Point a, Point b) { return a.x < b.x || (a.x == b.x && a.y < b.y); }

// The point of a closed segment nearest to `query`.
inline Point nearest_point(const Segment& segment, Point query) {
  const Point step = segment.to - segment.from;
  const double along = dot(query - segment.from, step);
  const double square = dot(step, step);
  if (along <= 0) return segment.from;
  if (along >= square) return segment.to;
  return segment.from + step * (along / square);
}

namespace detail {
inline constexpr double infinity = std::numeric_limits<double>::infinity();
}

}  // namespace svd
