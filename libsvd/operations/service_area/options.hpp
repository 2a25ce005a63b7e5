// The options of `service-area` when it has facilities.
#pragma once

#include "operations/cells/area_options.hpp"
#include "svd/service_area.hpp"

namespace svd::detail {

// How the source's lines become roads. An empty name of a field means none.
struct RoadOptions {
  std::string cost;  // "length" or a field, unless travel is timed.
  bool is_timed = false;
  std::string speed;
  std::optional<double> default_speed;  // In km/h.
  std::string oneway;
  std::vector<std::string> forward_values;
  std::vector<std::string> backward_values;
  bool is_toward = false;
  std::string access;  // A filter.
};

struct ServiceAreaRequest {
  explicit ServiceAreaRequest(const Arguments& given);

  AreaOptions area;
  RoadOptions roads;
  std::vector<Distance> breaks;
  Overlap overlap = Overlap::split;
  bool has_discs;
  bool has_lines;
  std::string delay;  // A field of the facilities.
  bool joins_crossings;
  std::optional<Distance> connect_within;
  std::optional<Distance> snap;
};

Operation describe_service_area();

}  // namespace svd::detail
