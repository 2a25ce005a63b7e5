// Finds the polygons that hold a point, exactly. Any thread may ask.
#pragma once

#include <map>

#include "shapes/polygon/chords.hpp"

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

  // The polygons of so many shapes, in order, with their arcs. A point on an arc may count either
  // way.
  PolygonFinder(std::size_t count, const std::function<Shape(std::size_t)>& shape_at);

  // Those that have the point inside or on their boundary, in rising order.
  [[nodiscard]] std::vector<std::uint32_t> holders(Point point) const;

 private:
  // What lies between a chord and its arc.
  struct Lune {
    std::uint32_t side = 0;
    MeasuredArc arc;
  };

  Box add(const Polygon& polygon, const ChordIndex& index);
  [[nodiscard]] const MeasuredArc* arc_of(std::uint32_t polygon, std::uint32_t side) const;

  std::vector<std::vector<Segment>> sides_;
  std::vector<BoxTree> side_trees_;
  BoxTree tree_;
  std::map<std::uint32_t, std::vector<Lune>> lunes_;  // By polygon, and rising by side.
};

}  // namespace svd::detail
