#include "shapes/polygon/polygon_finder.hpp"

#include "base/segment_intersection.hpp"

namespace svd::detail {
namespace {

// Whether a chord and its arc have a point on different sides. One on the chord counts as a little
// to the right of it, or else above it, as for ray_crosses().
bool is_in_lune(Point point, Segment chord, const MeasuredArc& arc) {
  if (chord.to.y != chord.from.y ? chord.to.y < chord.from.y : chord.from.x < chord.to.x)
    std::swap(chord.from, chord.to);
  const Point step = chord.to - chord.from;
  if (dot(point - chord.from, step) <= 0 || dot(point - chord.to, step) >= 0 ||
      std::abs(signed_distance(chord, point)) > arc.bulge_over(chord)) {
    return false;
  }
  return (orientation(chord.from, chord.to, point) > 0) !=
         (arc.offset(point) * arc.sense_of(chord) > 0);
}

}  // namespace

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
  const ChordIndex none({});
  std::vector<Box> boxes;
  for (const Polygon& polygon : polygons) boxes.push_back(add(polygon, none));
  tree_.assign(boxes);
}

PolygonFinder::PolygonFinder(std::size_t count, const std::function<Shape(std::size_t)>& shape_at) {
  std::vector<Box> boxes;
  for (std::size_t i = 0; i < count; ++i) {
    const Shape shape = shape_at(i);
    const ChordIndex index(shape.chords);
    for (const Polygon& polygon : shape.polygons) boxes.push_back(add(polygon, index));
  }
  tree_.assign(boxes);
}

// Returns its bounds.
Box PolygonFinder::add(const Polygon& polygon, const ChordIndex& index) {
  const auto number = static_cast<std::uint32_t>(sides_.size());
  Box bounds = box_around(polygon.shell);
  std::vector<Box> boxes;
  for (const Segment& side : sides_.emplace_back(sides_of(polygon))) {
    const CurvedEdge edge = index.edge(side);
    boxes.push_back(grown(box_of(side), edge.bulge()));
    if (edge.arc == nullptr) continue;
    lunes_[number].push_back({static_cast<std::uint32_t>(boxes.size() - 1), *edge.arc});
    include(bounds, boxes.back());
  }
  side_trees_.emplace_back(boxes);
  return bounds;
}

const MeasuredArc* PolygonFinder::arc_of(std::uint32_t polygon, std::uint32_t side) const {
  const auto lunes = lunes_.find(polygon);
  if (lunes == lunes_.end()) return nullptr;
  const auto found = std::ranges::lower_bound(lunes->second, side, {}, &Lune::side);
  return found != lunes->second.end() && found->side == side ? &found->arc : nullptr;
}

std::vector<std::uint32_t> PolygonFinder::holders(Point point) const {
  std::vector<std::uint32_t> found;
  tree_.visit_intersecting({point, point}, [&](std::uint32_t polygon) {
    bool is_inside = false;
    bool is_on_boundary = false;
    side_trees_[polygon].visit_intersecting(ray_from(point), [&](std::uint32_t number) {
      const Segment& side = sides_[polygon][number];
      is_inside = is_inside != ray_crosses(point, side);
      if (const MeasuredArc* arc = arc_of(polygon, number)) {
        is_inside = is_inside != is_in_lune(point, side, *arc);
      } else {
        is_on_boundary = is_on_boundary || lies_on(point, side);
      }
    });
    if (is_inside || is_on_boundary) found.push_back(polygon);
  });
  std::ranges::sort(found);
  return found;
}

}  // namespace svd::detail
