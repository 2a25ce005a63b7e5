// The options of `service-area` when it has facilities.
#pragma once

#include "operations/cells/region_options.hpp"
#include "operations/service_area/roads/road_options.hpp"
#include "svd/service_area.hpp"

namespace svd::detail {

struct ServiceAreaRequest {
  explicit ServiceAreaRequest(const Arguments& given);

  // The cost of a unit of distance off the road, in the plane.
  [[nodiscard]] double off_road_rate(const Source& source,
                                     const WorkingProjection& projection) const;

  AreaOptions area;
  RegionOptions regions;
  RoadOptions roads;
  std::vector<Point> points;  // Facilities with no file.
  std::vector<Distance> breaks;
  Overlap overlap = Overlap::split;
  bool has_discs;
  bool has_lines;
  bool is_toward;
  bool has_filter;                 // On the source.
  std::string delay;               // A field of the facilities.
  std::optional<double> off_road;  // A speed in km/h if travel is timed. 0 means that it is free.
  std::optional<Distance> entrances;
  bool joins_crossings;
  std::optional<Distance> connect_within;
  std::optional<Distance> snap;
  bool has_demand;
  std::string sum;  // A field of the demand.
};

Operation describe_service_area();

}  // namespace svd::detail
