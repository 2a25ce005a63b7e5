// Puts the facilities, the barriers and the joins that the options ask for on the roads.
#pragma once

#include <cstddef>
#include <vector>

#include "operations/service_area/road_layer.hpp"
#include "shapes/network/road_map.hpp"

namespace svd::detail {

// The layer of -facilities, in the source's CRS.
struct FacilityLayer {
  const Source& source;
  FeatureSet features;
  std::vector<double> delays;
};

FacilityLayer read_facilities(Source& source, const std::string& delay_field);

struct Travel {
  network::Network network;

  // Facility i is this feature of the layer. Those that were rejected are left out.
  std::vector<std::size_t> facilities;
  std::vector<network::Start> starts;  // By facility, which may have several or none.
};

// Adds the barriers, if that is not null, and the joins to the map. Warns of a network in many
// components.
Travel prepare_travel(network::RoadMap& map, std::span<const network::RoadPlace> ends,
                      const Sites& sites, const FacilityLayer& facilities, Source* barriers,
                      const ServiceAreaRequest& options);

}  // namespace svd::detail
