#include "shapes/network/entrances.hpp"

#include "shapes/polygon/polygon_finder.hpp"

namespace svd::detail::network {
namespace {

// Distances along a line. It is empty if the first is the greater.
using Interval = std::pair<double, double>;

// Where `value + slope * along` lies between two bounds.
Interval where_between(double value, double slope, double low, double high) {
  if (slope == 0)
    return low <= value && value <= high ? Interval(-never, never) : Interval(never, -never);
  return std::minmax({(low - value) / slope, (high - value) / slope});
}

// What lies within reach of a side is two discs and the rectangle between them, and is convex.
Interval near_side(const Road& road, const Segment& side, double reach) {
  const Point start = road.line.from;
  const Point heading = road.length() > 0 ? unit_vector(road.line.to - start) : Point{1, 0};
  Interval found(never, -never);
  const auto take = [&](double from, double to) {
    if (from <= to) found = {std::min(found.first, from), std::max(found.second, to)};
  };
  for (const Point end : {side.from, side.to}) {
    const double gap = std::abs(cross(heading, end - start));
    if (gap > reach) continue;
    const double half_chord = std::sqrt((reach - gap) * (reach + gap));
    take(dot(heading, end - start) - half_chord, dot(heading, end - start) + half_chord);
  }
  if (side.from != side.to) {
    const Point axis = unit_vector(side.to - side.from);
    const Interval along = where_between(dot(axis, start - side.from), dot(axis, heading), 0,
                                         distance(side.from, side.to));
    const Interval across =
        where_between(cross(axis, start - side.from), cross(axis, heading), -reach, reach);
    take(std::max(along.first, across.first), std::min(along.second, across.second));
  }
  return {std::max(found.first, 0.0), std::min(found.second, road.length())};
}

}  // namespace

EntranceFinder::EntranceFinder(std::span<const Road> roads) : roads_(roads) {
  std::vector<Box> boxes;
  boxes.reserve(roads.size());
  for (const Road& road : roads) boxes.push_back(box_of(road.line));
  tree_.assign(boxes);
}

std::vector<Frontage> EntranceFinder::frontages_of(const Shape& shape, double reach) const {
  std::vector<Segment> sides;
  for (const Polyline& line : shape.lines)
    std::ranges::copy(sides_of({line}), std::back_inserter(sides));
  for (const Polygon& polygon : shape.polygons)
    std::ranges::copy(sides_of(polygon), std::back_inserter(sides));
  const BoxTree side_tree(sides);
  const PolygonFinder insides(shape.polygons);
  Box box;
  for (const Segment& side : sides) include(box, box_of(side));

  std::vector<Frontage> frontages;
  std::vector<Interval> intervals;
  tree_.visit_intersecting(grown(box, reach), [&](RoadId id) {
    const Road& road = roads_[id];
    if (!road.gives_access) return;
    intervals.clear();
    side_tree.visit_intersecting(grown(box_of(road.line), reach), [&](std::uint32_t side) {
      const Interval interval = near_side(road, sides[side], reach);
      if (interval.first <= interval.second) intervals.push_back(interval);
    });
    std::ranges::sort(intervals);
    const auto add = [&](double from, double to) {
      if (frontages.empty() || frontages.back().end != RoadPlace{id, from})
        frontages.push_back({{id, from}, {}});
      frontages.back().end = {id, to};
    };
    // What is far from every side is wholly inside or wholly outside.
    double done = 0;
    const auto add_if_inside = [&](double to) {
      if (done < to && !insides.holders(point_along(road, (done + to) / 2)).empty()) add(done, to);
    };
    for (const auto& [from, to] : intervals) {
      add_if_inside(from);
      if (to >= done) add(std::max(from, done), to);
      done = std::max(done, to);
    }
    add_if_inside(road.length());
  });
  return frontages;
}

}  // namespace svd::detail::network
