#include "shapes/network/barriers.hpp"

#include "base/orientation.hpp"

namespace svd::detail::network {
namespace {

bool lies_on(Point point, const Segment& segment) {
  return box_of(segment.from, segment.to).contains(point) &&
         orientation(segment.from, segment.to, point) == 0;
}

bool straddles(const Segment& segment, const Segment& line) {
  return orientation(line.from, line.to, segment.from) *
             orientation(line.from, line.to, segment.to) <
         0;
}

// Adds the point where two segments meet, or the ends of their overlap.
void add_contacts(const Segment& way, const Segment& side, std::vector<Point>& contacts) {
  if (straddles(way, side) && straddles(side, way)) {
    const double before = signed_distance(side, way.from);
    const double after = signed_distance(side, way.to);
    contacts.push_back(way.from + (way.to - way.from) * (before / (before - after)));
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

Barriers::Barriers(const std::vector<Polyline>& lines, const MultiPolygon& polygons) {
  for (const Polyline& line : lines) add_sides(line);
  std::vector<Box> area_boxes;
  for (const Polygon& polygon : polygons) {
    add_sides(polygon.shell);
    for (const Ring& hole : polygon.holes) add_sides(hole);
    areas_.emplace_back(geos::from(polygon));
    area_boxes.push_back(box_around(polygon.shell));
  }
  side_tree_ = BoxTree(sides_);
  area_tree_ = BoxTree(area_boxes);
}

void Barriers::add_sides(const Polyline& line) {
  for (std::size_t i = 1; i < line.size(); ++i) sides_.push_back({line[i - 1], line[i]});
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

bool Barriers::meets(const Segment& way) const { return !contacts_with(way).empty(); }

bool Barriers::encloses(Point point) const {
  const geos::Geometry shape = geos::from(point);
  bool is_enclosed = false;
  area_tree_.visit_intersecting({point, point}, [&](std::uint32_t area) {
    is_enclosed = is_enclosed || areas_[area].intersects(shape);
  });
  return is_enclosed;
}

}  // namespace svd::detail::network
