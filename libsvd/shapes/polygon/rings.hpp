// Keeps polygons the right way round, and valid when their coordinates are moved or rounded.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "svd/polygon.hpp"

namespace svd::detail {

Box bounds_of(const Shape& shape);

// Where the first of its segments starts. The shape must not be empty.
Point first_point(const Shape& shape);

// Exact for a simple ring, however thin.
bool runs_anticlockwise(const Ring& ring);

double area_of(const Polygon& polygon);  // Of a valid one.

// With no repeated point, and starting at its first by x and y. Empty if it has under three.
Ring canonical_ring(Ring ring, bool is_anticlockwise);

// Turns shells the given way and holes the other.
void orient_rings(MultiPolygon& polygons, bool shells_anticlockwise);

// Repairs polygons that are not valid, and leaves the others untouched.
void repair_if_invalid(MultiPolygon& polygons);

// Rounds each coordinate as a format is about to, and repairs what that folds. `grid` is a spacing
// whose multiples `round` leaves alone, or 0 if there is none.
void round_validly(MultiPolygon& polygons, const std::function<double(double)>& round, double grid);

// In a projection of the globe, the shell of a polygon that holds the one point with no image. It
// lies beyond every true point of the plane.
inline Ring frame_ring(double share = 1) {
  const double far = 1e40 * share;
  return {{-far, -far}, {far, -far}, {far, far}, {-far, far}, {-far, -far}};
}
inline bool is_on_frame(Point point) { return std::abs(point.x) + std::abs(point.y) > 1e38; }

inline bool is_frame(const Ring& ring) {
  return !ring.empty() && is_on_frame(ring.front()) && ring == frame_ring();
}

inline bool is_one_point(const Polyline& line) {
  return std::ranges::all_of(line, [&](Point point) { return point == line.front(); });
}

}  // namespace svd::detail
