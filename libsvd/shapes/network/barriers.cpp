#include "shapes/network/barriers.hpp"

#include <algorithm>

#include "diagram/cross_product.hpp"

namespace svd::detail::network {
namespace {

constexpr std::size_t tree_node_capacity = 10;

geos::Geometry shape_of(const Segment& segment) {
  return geos::from(Polyline{segment.from, segment.to});
}

// The items whose boxes meet that of a shape.
template <typename Item>
std::vector<const Item*> items_near(GEOSSTRtree* tree, const geos::Geometry& shape) {
  using Items = std::vector<const Item*>;
  const auto collect = [](void* item, void* items) {
    static_cast<Items*>(items)->push_back(static_cast<const Item*>(item));
  };
  Items items;
  GEOSSTRtree_query_r(geos::context(), tree, shape.get(), collect, &items);
  return items;
}

bool lies_on(Point point, const Segment& segment) {
  Box box;
  box.include(segment.from);
  box.include(segment.to);
  return box.contains(point) && turn_sign(segment.from, segment.to, point) == 0;
}

bool straddles(const Segment& segment, const Segment& line) {
  return turn_sign(line.from, line.to, segment.from) * turn_sign(line.from, line.to, segment.to) <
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

void Fences::TreeDeleter::operator()(GEOSSTRtree* tree) const {
  GEOSSTRtree_destroy_r(geos::context(), tree);
}

Fences::Fences(const std::vector<Polyline>& lines, const MultiPolygon& polygons)
    : side_tree_(GEOSSTRtree_create_r(geos::context(), tree_node_capacity)),
      area_tree_(GEOSSTRtree_create_r(geos::context(), tree_node_capacity)) {
  for (const Polyline& line : lines) add_sides(line);
  for (const Polygon& polygon : polygons) {
    add_sides(polygon.shell);
    for (const Ring& hole : polygon.holes) add_sides(hole);
    areas_.emplace_back(geos::from(polygon));
  }
  for (Segment& side : sides_) {
    side_shapes_.push_back(shape_of(side));
    GEOSSTRtree_insert_r(geos::context(), side_tree_.get(), side_shapes_.back().get(), &side);
  }
  for (geos::Prepared& area : areas_) {
    GEOSSTRtree_insert_r(geos::context(), area_tree_.get(), area.geometry().get(), &area);
  }
}

void Fences::add_sides(const Polyline& line) {
  for (std::size_t i = 1; i < line.size(); ++i) sides_.push_back({line[i - 1], line[i]});
}

std::vector<Point> Fences::contacts_with(const Segment& way) const {
  std::vector<Point> contacts;
  if (sides_.empty()) return contacts;
  for (const Segment* side : items_near<Segment>(side_tree_.get(), shape_of(way))) {
    add_contacts(way, *side, contacts);
  }
  return contacts;
}

std::vector<RoadPlace> Fences::blocks_on(std::span<const Road> roads) const {
  std::vector<RoadPlace> blocks;
  for (RoadId road = 0; road < roads.size(); ++road) {
    for (const Point contact : contacts_with(roads[road].line)) {
      blocks.push_back({road, distance_along(roads[road], contact)});
    }
  }
  return blocks;
}

bool Fences::meets(const Segment& way) const { return !contacts_with(way).empty(); }

bool Fences::encloses(Point point) const {
  const geos::Geometry shape = geos::from(point);
  return std::ranges::any_of(items_near<geos::Prepared>(area_tree_.get(), shape),
                             [&](const geos::Prepared* area) { return area->intersects(shape); });
}

}  // namespace svd::detail::network
