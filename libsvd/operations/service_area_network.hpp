// Puts the facilities, the barriers and the joins that the options ask for on the roads.
#pragma once

#include <cstddef>
#include <vector>

#include "operations/service_area_roads.hpp"
#include "shapes/network/search.hpp"

namespace svd::detail {

// The layer of -facilities, in the source's system.
struct FacilityLayer {
  FeatureSet features;
  std::vector<double> delays;
};

FacilityLayer read_facilities(Job& job);

struct Travel {
  network::Network network;

  // Facility i is this feature of the layer. Those that were rejected are left out.
  std::vector<std::size_t> facilities;
  std::vector<network::Start> starts;  // By facility, which may have several or none.
};

// `diagram` is that of the roads that give access. Warns of a network in many pieces.
Travel prepare_travel(Job& job, const Sites& sites, const RoadLayer& roads, const Diagram& diagram,
                      const FacilityLayer& facilities);

}  // namespace svd::detail
