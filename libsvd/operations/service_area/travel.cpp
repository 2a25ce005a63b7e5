#include "operations/service_area/travel.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <string>
#include <utility>

#include "base/message.hpp"
#include "base/names.hpp"
#include "operations/service_area/named_field.hpp"

namespace svd::detail {
namespace {

using network::RoadPlace;

// One stray feature, such as a failed geocode, must not stop the rest.
std::optional<Shape> shape_in_plane(const Source& source, const FeatureSet& features,
                                    std::size_t feature, const WorkingProjection& projection) {
  Shape shape = features.shape(feature);
  try {
    projection.to_plane(shape);
    return shape;
  } catch (const InputError&) {
    source.reject(features.layer(feature), features.fid(feature),
                  "is too far from the source to be measured", features.shape(feature));
    return std::nullopt;
  }
}

// "facility 7", or "12 facilities (7, 9, 15, ...)".
std::string name_facilities(std::vector<std::int64_t> ids) {
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  if (ids.size() == 1) return "facility " + first_few(ids);
  return std::to_string(ids.size()) + " facilities (" + first_few(ids) + ")";
}

struct Stops {
  std::vector<RoadPlace> places;
  std::vector<std::uint32_t> facility_of;  // Each stop's, among those kept.
  std::vector<std::size_t> kept;
};

Stops snap_facilities(const network::RoadMap& map, const Sites& sites,
                      const FacilityLayer& facilities, double reach) {
  const FeatureSet& features = facilities.features;
  Stops stops;
  std::vector<Point> all_points;
  for (std::size_t feature = 0; feature < features.size(); ++feature) {
    const std::optional<Shape> shape =
        shape_in_plane(facilities.source, features, feature, sites.projection);
    if (!shape) continue;
    for (const Point point : network::access_points(*shape)) {
      all_points.push_back(point);
      if (const auto place = map.snap(point, reach)) stops.places.push_back(*place);
    }
    if (stops.places.size() > stops.facility_of.size()) {
      stops.facility_of.resize(stops.places.size(), static_cast<std::uint32_t>(stops.kept.size()));
      stops.kept.push_back(feature);
    } else {
      facilities.source.reject(features.layer(feature), features.fid(feature),
                               "is farther than {snap} from any road that gives access"_msg,
                               features.shape(feature));
    }
  }
  facilities.source.warn_if_far(all_points, sites.features.bounds());
  return stops;
}

void place_barriers(network::RoadMap& map, const Sites& sites, Source& source, double reach) {
  source.allow_empty();
  source.cut_far_side(sites.projection, sites.features.bounds(), false);
  const FeatureSet features = FeatureSet::load(source);
  Shape all;
  for (std::size_t feature = 0; feature < features.size(); ++feature) {
    const std::optional<Shape> shape = shape_in_plane(source, features, feature, sites.projection);
    if (!shape) continue;
    all.lines.insert(all.lines.end(), shape->lines.begin(), shape->lines.end());
    all.polygons.insert(all.polygons.end(), shape->polygons.begin(), shape->polygons.end());
    for (const Point point : shape->points) {
      if (map.block_nearest_road(point, reach)) continue;
      source.reject(features.layer(feature), features.fid(feature),
                    "is farther than {snap} from any road"_msg, features.shape(feature));
    }
  }
  map.add_barriers(all);
  if (features.size() > 0 && map.places().blocks.empty() && !map.is_enclosed({})) {
    source.diagnostics().warn(
        "{barriers}: none of them crosses a road; if their CRS is wrong, give it "
        "with {barriers-srs}"_msg);
  }
}

void warn_of_components(const Travel& travel, const FacilityLayer& facilities) {
  Diagnostics& diagnostics = facilities.source.diagnostics();
  const network::Components components = travel.network.components();
  const double largest = std::ranges::max(components.lengths);
  const double total = std::accumulate(components.lengths.begin(), components.lengths.end(), 0.0);
  const auto count =
      std::ranges::count_if(components.lengths, [](double size) { return size > 0; });
  // Any extract of a map has some scraps, so the fewer the pieces, the more must be cut off.
  if (count >= 50 || (count >= 10 && largest <= 0.9 * total) ||
      (count >= 3 && largest <= total / 2)) {
    diagnostics.warn(
        "the roads fall into " + std::to_string(count) +
        " unconnected pieces, of which the largest has " +
        std::to_string(static_cast<int>(100 * largest / total)) +
        "% of their length; if more of them should join, use {connect=crossings} for roads that "
        "cross without a shared vertex, or {connect-within=D} for small gaps"_msg);
  }

  constexpr double small_fraction = 0.01;
  std::vector<std::int64_t> stranded;
  for (const network::Start& start : travel.starts) {
    if (components.lengths[components.of_node[start.node]] < small_fraction * largest) {
      stranded.push_back(facilities.features.fid(travel.facilities[start.facility]));
    }
  }
  if (stranded.empty()) return;
  diagnostics.warn("the nearest road of " + name_facilities(stranded) +
                   " is on a small piece, cut off from the rest of the network; join it with "
                   "{connect-within=D}, or leave it out with {access} or {where}"_msg);
}

}  // namespace

FacilityLayer read_facilities(Source& source, const std::string& delay_field) {
  FacilityLayer layer{source, FeatureSet::load(source), {}};
  layer.delays.resize(layer.features.size());
  if (delay_field.empty()) return layer;

  NamedField delay(source, layer.features, delay_field, "delay");
  for (std::size_t feature = 0; feature < layer.features.size(); ++feature) {
    if (delay.text(feature).empty()) {
      delay.pass_over(feature);
    } else {
      layer.delays[feature] = delay.amount(feature);
    }
  }
  delay.warn("that is taken as no delay");
  return layer;
}

Travel prepare_travel(network::RoadMap& map, std::span<const RoadPlace> ends, const Sites& sites,
                      const FacilityLayer& facilities, Source* barriers,
                      const ServiceAreaRequest& options) {
  const double reach = sites.projection.length(options.snap).value_or(infinity);
  const Stops stops = snap_facilities(map, sites, facilities, reach);
  if (barriers != nullptr) place_barriers(map, sites, *barriers, reach);
  if (options.joins_crossings) map.join_at_crossings();
  if (options.connect_within) map.join_gaps(ends, sites.projection.length(*options.connect_within));

  network::NetworkPlaces places = map.places();
  places.stops = stops.places;
  Travel travel{network::Network(map.roads(), places), stops.kept, {}};
  std::vector<std::int64_t> barred;
  for (std::size_t i = 0; i < stops.places.size(); ++i) {
    const std::size_t feature = stops.kept[stops.facility_of[i]];
    const network::NodeId node = travel.network.node_at(stops.places[i]);
    if (travel.network.is_blocked(node) || map.is_enclosed(stops.places[i])) {
      barred.push_back(facilities.features.fid(feature));
    } else {
      travel.starts.push_back({node, stops.facility_of[i], facilities.delays[feature]});
    }
  }
  if (!barred.empty()) {
    facilities.source.diagnostics().warn("a barrier covers the nearest road of " +
                                         name_facilities(barred) +
                                         ", so nothing is reached from there");
  }
  warn_of_components(travel, facilities);
  return travel;
}

}  // namespace svd::detail
