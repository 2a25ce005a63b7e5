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

// With the points in order of y, each side is tried against only those that are level with it.
std::vector<bool> holds_each(const Polygon& polygon, std::span<const Point> points) {
  struct Probe {
    Point point;
    std::size_t number = 0;
    bool is_inside = false;
    bool is_on_boundary = false;
  };
  if (points.empty()) return {};
  std::vector<Probe> probes;
  for (const Point point : points) probes.push_back({point, probes.size()});
  const auto height = [](const Probe& probe) { return probe.point.y; };
  std::ranges::sort(probes, {}, height);
  for (const Segment& side : sides_of(polygon)) {
    const Box box = box_of(side);
    auto probe = std::ranges::lower_bound(probes, box.min.y, {}, height);
    for (; probe != probes.end() && probe->point.y <= box.max.y; ++probe) {
      const Point point = probe->point;
      if (point.x > box.max.x) continue;
      const bool is_clear = point.x < box.min.x;
      if (is_clear ? point.y < box.max.y : ray_crosses(point, side))
        probe->is_inside = !probe->is_inside;
      if (!is_clear && lies_on(point, side)) probe->is_on_boundary = true;
    }
  }
  std::vector<bool> is_held(points.size());
  for (const Probe& probe : probes) is_held[probe.number] = probe.is_inside || probe.is_on_boundary;
  return is_held;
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
