// The source as roads to travel on: what each costs, which way it runs, and whether it gives
// access.
#pragma once

#include <cstdint>
#include <vector>

#include "operations/service_area/options.hpp"
#include "shapes/network/road_layer.hpp"

namespace svd::detail {

using network::RoadLayer;

enum class CostKind : std::uint8_t { length, time, field };

CostKind cost_kind(const RoadOptions& options, const Source& source);

// Lines and the outlines of polygons. Points are rejected.
RoadLayer read_roads(Source& source, const Sites& sites, const RoadOptions& options);

}  // namespace svd::detail
