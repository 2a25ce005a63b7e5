#include "shapes/medial_axis/boundary_index.hpp"

#include <cmath>
#include <numbers>
#include <tuple>

#include "base/segment_intersection.hpp"
#include "base/vector2.hpp"

namespace svd::detail::axes {

std::vector<BoundaryIndex::Crossing> BoundaryIndex::crossings(const Segment& line) const {
  std::vector<Crossing> found;
  tree_.visit_intersecting(box_of(line.from, line.to), [&](std::size_t i) {
    const Segment& side = outline_.segments()[i];
    const Intersection kind = intersection_of(line, side);
    if (kind == Intersection::disjoint || kind == Intersection::overlap) return;
    const double before = std::abs(signed_distance(side, line.from));
    const double after = std::abs(signed_distance(side, line.to));
    found.push_back({before > 0 ? before / (before + after) : 0, i});
  });
  std::sort(found.begin(), found.end(), [](const Crossing& a, const Crossing& b) {
    return std::tie(a.fraction, a.segment) < std::tie(b.fraction, b.segment);
  });
  return found;
}

bool BoundaryIndex::blocks(const Segment& line) const {
  bool is_blocked = false;
  tree_.visit_intersecting(box_of(line.from, line.to), [&](std::size_t i) {
    const Segment& side = outline_.segments()[i];
    const Intersection kind = intersection_of(line, side);
    is_blocked =
        is_blocked || kind == Intersection::cross ||
        (kind == Intersection::touch && !lies_on(line.from, side) && !lies_on(line.to, side));
  });
  return is_blocked;
}

bool BoundaryIndex::blocks_path(const Path& path) const {
  return std::adjacent_find(path.begin(), path.end(), [&](const Circle& a, const Circle& b) {
           return blocks(Segment{a.center, b.center});
         }) != path.end();
}

bool BoundaryIndex::holds(Point point) const {
  bool is_inside = false;
  tree_.visit_intersecting(ray_from(point), [&](std::size_t i) {
    is_inside = is_inside != ray_crosses(point, outline_.segments()[i]);
  });
  return is_inside;
}

BoundaryIndex::Foot BoundaryIndex::nearest(Point point, const SegmentTest& counts) const {
  Foot best;
  double least = infinity;
  tree_.search_near(point, [&](std::size_t i) {
    const Point foot = nearest_point(outline_.segments()[i], point);
    const double square = dot(foot - point, foot - point);
    if (square < least && (!counts || counts(i))) {
      best = {foot, i};
      least = square;
    }
    return least;
  });
  return best;
}

bool BoundaryIndex::is_clear(const Segment& line, double margin) const {
  const auto is_near = [&](const Segment& segment, Point point) {
    return distance(nearest_point(segment, point), point) < margin;
  };
  bool is_hit = false;
  tree_.visit_intersecting(grown(box_of(line), margin), [&](std::size_t i) {
    const Segment& side = outline_.segments()[i];
    is_hit = is_hit || is_near(line, side.from) || is_near(side, line.from) ||
             is_near(side, line.to) || intersection_of(line, side) != Intersection::disjoint;
  });
  return !is_hit;
}

std::optional<Circle> BoundaryIndex::room_at(Point point, double offset, double radius,
                                             const SegmentTest& counts,
                                             const std::function<bool(Point)>& suits) const {
  constexpr int directions = 16;
  for (int i = 0; i <= directions; ++i) {
    const double angle = 2 * std::numbers::pi * i / directions;
    const Point center = point + Point{std::cos(angle), std::sin(angle)} * (i == 0 ? 0 : offset);
    bool is_hit = false;
    tree_.search(
        [&](const Box& box) { return !is_hit && length(offset_from(box, center)) < radius; },
        [&](std::size_t side) {
          is_hit = distance(nearest_point(outline_.segments()[side], center), center) < radius &&
                   counts(side);
        });
    if (!is_hit && (!suits || suits(center))) return Circle{center, radius};
  }
  return std::nullopt;
}

}  // namespace svd::detail::axes
