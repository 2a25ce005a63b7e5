// The source as roads to travel on: what each costs, which way it runs, and whether it gives
// access.
#pragma once

#include <cstdint>
#include <vector>

#include "operations/sites.hpp"
#include "shapes/network/roads.hpp"

namespace svd::detail {

class Arguments;

enum class CostKind : std::uint8_t { length, time, field };

// Throws UsageError for options about cost or direction that do not go together.
void check_travel_options(const Arguments& arguments);

CostKind cost_kind(Job& job);

struct RoadLayer {
  std::vector<network::Road> roads;
  std::vector<std::uint32_t> parts;      // Of each road, among those of the sites.
  std::vector<network::RoadPlace> ends;  // Where the source's lines begin and end.

  // The roads that give access are the inputs of the diagram.
  std::vector<network::RoadId> access_roads;  // By input.
  std::vector<InputId> inputs;                // By road; with no meaning for any other road.
};

// Lines and the outlines of polygons. Points are rejected.
RoadLayer read_roads(Job& job, const Sites& sites);

}  // namespace svd::detail
