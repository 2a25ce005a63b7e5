// The source as roads to travel on: what each costs, which way it runs, and whether it gives
// access.
#pragma once

#include <cstdint>
#include <vector>

#include "operations/service_area/options.hpp"
#include "shapes/network/roads.hpp"

namespace svd::detail {

enum class CostKind : std::uint8_t { length, time, field };

CostKind cost_kind(const RoadOptions& options, const Source& source);

struct RoadLayer {
  std::vector<network::Road> roads;
  std::vector<std::uint32_t> parts;      // Of each road, among those of the sites.
  std::vector<network::RoadPlace> ends;  // Where the source's lines begin and end.
};

// Lines and the outlines of polygons. Points are rejected.
RoadLayer read_roads(Source& source, const Sites& sites, const RoadOptions& options);

}  // namespace svd::detail
