// Moves lines to other coordinates, with points added so that they keep their course.
//
// An edge gets the same points from either direction, so neighbours still match.
#pragma once

#include <functional>
#include <span>

#include "projection/course.hpp"
#include "shapes/polygon/row_geometry.hpp"

namespace svd::detail {

// In metres: how far an edge may stray from its course, in data of this size.
inline double default_bend(double metres) { return std::max((metres - 1e5) * 1e-7, 1e-3); }

struct Passing {
  Course from;
  Course to;
  std::function<void(std::span<Point>)> move;  // It throws for a point that has no image.
  double tolerance = 0;                        // In metres.

  // Far out in a stereographic plane, the tolerance becomes the default for data that wide.
  bool is_default = false;

  // Given an edge's images. One that does not matter keeps its course only roughly.
  std::function<bool(Point, Point)> matters{};
};

// Lines, end to end in one list, so that a transform is asked for many points at a time.
struct LineBatch {
  Polyline points;
  std::vector<double> measures;  // One for each point, or none.
  std::vector<std::size_t> ends;

  void add(std::span<const Point> line) {
    points.insert(points.end(), line.begin(), line.end());
    ends.push_back(points.size());
  }
  [[nodiscard]] std::span<const Point> line(std::size_t number) const {
    return {points.data() + (number > 0 ? ends[number - 1] : 0), points.data() + ends[number]};
  }
};

// Returns false if a line crosses a break in the new map.
[[nodiscard]] bool densify(LineBatch& lines, const Passing& passing);
[[nodiscard]] bool densify(Line& line, const Passing& passing);

// The lines and rings of the shapes, and their chords. Their points are only moved.
[[nodiscard]] bool densify(std::span<Shape> shapes, const Passing& passing);

}  // namespace svd::detail
