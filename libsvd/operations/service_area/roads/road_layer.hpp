// The source as roads to travel on: what each costs, which way it runs, and whether it gives
// access.
#pragma once

#include "job/feature_set.hpp"
#include "operations/service_area/roads/road_options.hpp"
#include "shapes/network/squares.hpp"

namespace svd::detail {

struct SourceRoads {
  network::RoadLayer layer;

  // From a profile.
  std::vector<network::Square> squares;
  std::vector<network::RoadPlace> gates;
  std::vector<network::Turn> turns;
};

// Lines and the outlines of polygons. Points are rejected; with a profile, they may be barriers.
SourceRoads read_roads(Source& source, const Sites& sites, const RoadOptions& options);

}  // namespace svd::detail
