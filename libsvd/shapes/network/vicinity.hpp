// Chooses the roads that can matter, so that a short trip on a large map builds a small diagram.
// Each function gives, in rising order, roads that give access: all that it names, and some more.
#pragma once

#include <span>
#include <vector>

#include "shapes/network/roads.hpp"

namespace svd::detail::network {

// Those within `reach` of any of the boxes.
std::vector<RoadId> roads_near(std::span<const Road> roads, std::span<const Box> boxes,
                               double reach);

// For each point, the nearest and those that are up to `detour` farther.
std::vector<RoadId> roads_round(std::span<const Road> roads, std::span<const Point> points,
                                double detour);

}  // namespace svd::detail::network
