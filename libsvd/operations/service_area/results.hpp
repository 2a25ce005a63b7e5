// Searches the network, and writes the layers of `service-area`.
#pragma once

#include "operations/service_area/demand.hpp"
#include "operations/service_area/facilities.hpp"
#include "shapes/network/road_layer.hpp"

namespace svd::detail {

std::vector<LayerSpec> service_area_layers(Job& job);

// All that the layers are made from.
struct ServiceStudy {
  const Sites& sites;
  const network::RoadLayer& roads;
  network::RoadMap& map;
  const Facilities& facilities;
  const network::Travel& travel;
  network::AreaPlan plan;
  CoverageOptions coverage;
  std::span<const std::int64_t> within_fids;
  Demand* demand = nullptr;
};

void write_results(Job& job, const ServiceStudy& study);

}  // namespace svd::detail
