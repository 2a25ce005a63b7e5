// The plain geometric values that every part of libsvd takes and returns.
//
// Coordinates are doubles in a plane, with x to the right and y up. Any finite value up to
// `max_coordinate` in size is legal, and is taken as exact.
//
//   const svd::Segment road{{0, 0}, {100, 20}};
//   const svd::Segment well{{40, 70}, {40, 70}};  // No length: a point.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

namespace svd {

// Decisions are exact for any double. This bound keeps the products from which distances and
// shapes are computed, up to the sixth power of a length, from overflowing.
inline constexpr double max_coordinate = 1e50;

struct Point {
  double x = 0;
  double y = 0;

  friend bool operator==(const Point&, const Point&) = default;
};

// A closed segment. One whose ends are equal is a point.
struct Segment {
  Point from;
  Point to;

  friend bool operator==(const Segment&, const Segment&) = default;
};

// A closed rectangle along the axes. It starts empty.
struct Box {
  Point min{std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};
  Point max{-std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity()};

  [[nodiscard]] bool is_empty() const { return min.x > max.x || min.y > max.y; }
  [[nodiscard]] double width() const { return max.x - min.x; }
  [[nodiscard]] double height() const { return max.y - min.y; }
  [[nodiscard]] bool contains(Point point) const {
    return min.x <= point.x && point.x <= max.x && min.y <= point.y && point.y <= max.y;
  }
  void include(Point point) {
    min = {std::min(min.x, point.x), std::min(min.y, point.y)};
    max = {std::max(max.x, point.x), std::max(max.y, point.y)};
  }
};

struct Circle {
  Point center;
  double radius = 0;

  friend bool operator==(const Circle&, const Circle&) = default;
};

// A side of a segment, as seen when going from its `from` to its `to`.
enum class Side : std::uint8_t { left, right };

}  // namespace svd
