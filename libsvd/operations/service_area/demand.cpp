#include "operations/service_area/demand.hpp"

#include "base/cancel.hpp"
#include "base/parallel.hpp"
#include "base/sorting.hpp"
#include "operations/service_area/facilities.hpp"
#include "operations/service_area/roads/named_field.hpp"
#include "shapes/boundaries/region.hpp"
#include "shapes/network/runs.hpp"
#include "shapes/polygon/geos.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {

Demand::Demand(Source& source, const std::string& sum_field, const Sites& sites)
    : projection_(sites.projection),
      features_(FeatureSet::load(source)),
      items_(features_.size()),
      owners_(features_.size(), unserved) {
  std::optional<NamedField> values;
  if (!sum_field.empty()) values.emplace(source, features_, sum_field, "sum");
  std::vector<Box> boxes;
  std::vector<Point> points;
  for (std::uint32_t feature = 0; feature < size(); ++feature) {
    Item& item = items_[feature];
    if (values && values->text(feature).empty()) {
      values->pass_over(feature);
    } else if (values) {
      item.value = values->number(feature);
    }
    std::optional<Shape> shape = shape_in_plane(source, features_, feature, projection_);
    if (!shape) continue;
    if (!shape->polygons.empty()) item.zone = union_of_any(shape->polygons);
    if (!item.zone.empty()) shape = {.polygons = item.zone};
    item.point = points.emplace_back(network::access_points(*shape).front());
    Box& box = boxes.emplace_back(box_of(*item.point, *item.point));
    for (const Polygon& polygon : item.zone) {
      item.area += area_of(polygon);
      include(box, box_around(polygon.shell));
    }
    has_zone_values_ = has_zone_values_ || (item.area > 0 && item.value != 0);
    placed_.push_back(feature);
  }
  if (values) values->warn("that is taken as 0");
  source.warn_if_far(points, sites.features.bounds());
  tree_.assign(boxes);
}

std::vector<std::uint32_t> Demand::items_near(const Polygon& polygon) const {
  std::vector<std::uint32_t> found;
  tree_.visit_intersecting(box_around(polygon.shell),
                           [&](std::uint32_t i) { found.push_back(placed_[i]); });
  return found;
}

std::vector<std::uint32_t> Demand::points_in(const MultiPolygon& polygons) const {
  std::vector<std::uint32_t> found;
  std::vector<Point> points;
  for (const Polygon& polygon : polygons) {
    const std::vector<std::uint32_t> candidates = items_near(polygon);
    points.clear();
    for (const std::uint32_t item : candidates) points.push_back(*items_[item].point);
    const std::vector<bool> is_held = holds_each(polygon, points);
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      if (is_held[i]) found.push_back(candidates[i]);
    }
  }
  sort_unique(found);
  return found;
}

double Demand::zone_sum(const MultiPolygon& polygons) const {
  double sum = 0;
  for (const Polygon& polygon : polygons) {
    const geos::Prepared area(geos::from(polygon));
    for (const std::uint32_t number : items_near(polygon)) {
      const Item& item = items_[number];
      if (item.area == 0 || item.value == 0) continue;
      check_cancel();
      const geos::Geometry zone = geos::from(item.zone);
      if (area.contains_properly(zone)) {
        sum += item.value;
      } else if (area.intersects(zone)) {
        sum += item.value * geos::area(geos::intersection(area.geometry(), zone)) / item.area;
      }
    }
  }
  return sum;
}

std::vector<Tally> Demand::tally(std::span<const Area> areas, const network::AreaPlan& plan,
                                 std::size_t first_owner) {
  std::vector<Tally> tallies(areas.size());
  std::vector<std::vector<std::uint32_t>> members(areas.size());
  run_tasks(areas.size(), 0, [&](std::size_t i) {
    const MultiPolygon& polygons = areas[i].in_plane ? *areas[i].in_plane : areas[i].polygons;
    members[i] = points_in(polygons);
    if (has_zone_values_) tallies[i].sum = zone_sum(polygons);
  });
  // Discs overlap, so a point counts once for each break.
  std::vector<bool> is_counted(size() * (plan.has_discs ? plan.bands() : 1));
  const std::scoped_lock lock(mutex_);
  for (std::size_t i = 0; i < areas.size(); ++i) {
    const std::size_t offset = plan.has_discs ? size() * (areas[i].label % plan.bands()) : 0;
    const auto owner = static_cast<std::uint32_t>(first_owner + areas[i].label / plan.bands());
    for (const std::uint32_t item : members[i]) {
      if (is_counted[offset + item]) continue;
      is_counted[offset + item] = true;
      owners_[item] = std::min(owners_[item], owner);
      ++tallies[i].count;
      if (items_[item].area == 0) tallies[i].sum += items_[item].value;
    }
  }
  return tallies;
}

std::optional<Demand::Service> Demand::service_of(std::size_t feature, const network::RoadMap& map,
                                                  std::span<const network::Run> runs,
                                                  double off_road) const {
  if (owners_[feature] == unserved) return std::nullopt;
  const network::Access access = map.owner_of(*items_[feature].point);
  std::optional<network::Reached> reached = network::reached_at(runs, access.place);
  if (access.distance == 0) {
    // On a junction, the road that was found may be a one-way street that only leads to it.
    for (const network::Access& other : map.within(*items_[feature].point, 0)) {
      const std::optional<network::Reached> own = network::reached_at(runs, other.place);
      if (own && (!reached || own->cost < reached->cost)) reached = own;
    }
  }
  if (!reached) return Service{.owner = owners_[feature]};
  return Service{owners_[feature], reached->facility, reached->cost + off_road * access.distance};
}

Row Demand::row_of(std::size_t feature, bool is_in_plane) const {
  Shape shape = features_.shape(feature);
  if (is_in_plane && !items_[feature].point) shape = {};
  if (is_in_plane) projection_.to_plane(shape);
  return {row_geometry_of(shape), features_.record(feature), {features_.fid(feature)}};
}

}  // namespace svd::detail
