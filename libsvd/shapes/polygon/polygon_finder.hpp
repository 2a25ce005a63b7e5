// Finds the polygons that hold a point, exactly. Any thread may ask.
#pragma once

#include "base/box_tree.hpp"
#include "svd/polygon.hpp"

namespace svd::detail {

// The segments of all its rings.
std::vector<Segment> sides_of(const Polygon& polygon);

// Whether a polygon has each point inside or on its boundary. For many points, it is far quicker
// than a PolygonFinder.
std::vector<bool> holds_each(const Polygon& polygon, std::span<const Point> points);

class PolygonFinder {
 public:
  // They may overlap, and may be invalid: each holds what its rings enclose an odd number of times.
  explicit PolygonFinder(const MultiPolygon& polygons = {});

  // Those that have the point inside or on their boundary, in rising order.
  [[nodiscard]] std::vector<std::uint32_t> holders(Point point) const;

 private:
  std::vector<std::vector<Segment>> sides_;
  std::vector<BoxTree> side_trees_;
  BoxTree tree_;
};

}  // namespace svd::detail
