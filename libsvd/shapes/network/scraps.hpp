// Finds the bits of road that would only make holes in the areas: a sidewalk that was drawn but
// never joined, a yard behind a gate, a one-way lane that nothing leads into.
#pragma once

#include "shapes/network/network.hpp"

namespace svd::detail::network {

// From a scrap or a trap, less road than this is reached.
inline double scrap_length(double largest_component, double detour) {
  return std::min(largest_component / 20, 100 * detour);
}

// The roads of pieces shorter than `limit` that cannot be reached from the starts at any cost,
// where a road that can is within `detour`. All of these give access.
std::vector<RoadId> find_scraps(std::span<const Road> roads, const Network& network,
                                std::span<const RoadPlace> starts, double limit, double detour);

}  // namespace svd::detail::network
