#include "shapes/polygon/polygon_finder.hpp"

#include "base/segment_intersection.hpp"

namespace svd::detail {

std::vector<Segment> sides_of(const Polygon& polygon) {
  std::vector<Segment> sides;
  const auto add = [&](const Ring& ring) {
    for (std::size_t i = 1; i < ring.size(); ++i) sides.push_back({ring[i - 1], ring[i]});
  };
  add(polygon.shell);
  std::ranges::for_each(polygon.holes, add);
  return sides;
}

PolygonFinder::PolygonFinder(const MultiPolygon& polygons) {
  std::vector<Box> boxes;
  for (const Polygon& polygon : polygons) {
    side_trees_.emplace_back(sides_.emplace_back(sides_of(polygon)));
    boxes.push_back(box_around(polygon.shell));
  }
  tree_.assign(boxes);
}

std::vector<std::uint32_t> PolygonFinder::holders(Point point) const {
  std::vector<std::uint32_t> found;
  tree_.visit_intersecting({point, point}, [&](std::uint32_t polygon) {
    bool is_inside = false;
    bool is_on_boundary = false;
    side_trees_[polygon].visit_intersecting(ray_from(point), [&](std::uint32_t side) {
      is_inside = is_inside != ray_crosses(point, sides_[polygon][side]);
      is_on_boundary = is_on_boundary || lies_on(point, sides_[polygon][side]);
    });
    if (is_inside || is_on_boundary) found.push_back(polygon);
  });
  std::ranges::sort(found);
  return found;
}

}  // namespace svd::detail
