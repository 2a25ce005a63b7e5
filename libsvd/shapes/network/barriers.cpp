#include "shapes/network/barriers.hpp"

#include "base/segment_intersection.hpp"

namespace svd::detail::network {
namespace {

// Adds the point where two segments meet, or the ends of their overlap.
void add_contacts(const Segment& way, const Segment& side, std::vector<Point>& contacts) {
  if (intersection_of(way, side) == Intersection::cross) {
    contacts.push_back(crossing_point(way, side));
    return;
  }
  for (const Point end : {way.from, way.to}) {
    if (lies_on(end, side)) contacts.push_back(end);
  }
  for (const Point end : {side.from, side.to}) {
    if (lies_on(end, way)) contacts.push_back(end);
  }
}

}  // namespace

std::vector<RoadPlace> blocks_at(std::span<const Road> roads, const Diagram& diagram,
                                 const Nearest& nearest) {
  const auto place_on = [&](RoadId road) {
    return RoadPlace{road, distance_along(roads[road], nearest.point)};
  };
  std::vector<RoadPlace> blocks{place_on(nearest.input)};
  for (const SiteInput& other : diagram.inputs_of(nearest.site)) {
    if (other.input != nearest.input) blocks.push_back(place_on(other.input));
  }
  return blocks;
}

Barriers::Barriers(const std::vector<Polyline>& lines, const MultiPolygon& polygons)
    : areas_(polygons) {
  for (const Polyline& line : lines)
    std::ranges::copy(sides_of({line}), std::back_inserter(sides_));
  for (const Polygon& polygon : polygons)
    std::ranges::copy(sides_of(polygon), std::back_inserter(sides_));
  side_tree_ = BoxTree(sides_);
}

std::vector<Point> Barriers::contacts_with(const Segment& way) const {
  std::vector<Point> contacts;
  side_tree_.visit_intersecting(box_of(way.from, way.to), [&](std::uint32_t side) {
    add_contacts(way, sides_[side], contacts);
  });
  return contacts;
}

std::vector<RoadPlace> Barriers::blocks_on(std::span<const Road> roads) const {
  std::vector<RoadPlace> blocks;
  for (RoadId road = 0; road < roads.size(); ++road) {
    for (const Point contact : contacts_with(roads[road].line)) {
      blocks.push_back({road, distance_along(roads[road], contact)});
    }
  }
  return blocks;
}

bool Barriers::intersects(const Segment& way) const { return !contacts_with(way).empty(); }

}  // namespace svd::detail::network
