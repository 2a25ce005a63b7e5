// Finds where roads that share no vertex should join all the same.
//
// Input i of each `diagram` is roads[i]. The order of the joins carries no meaning.
#pragma once

#include <span>
#include <vector>

#include "shapes/network/roads.hpp"
#include "svd/diagram.hpp"

namespace svd::detail::network {

// Wherever roads of one level cross, touch or overlap.
std::vector<Join> join_crossings(std::span<const Road> roads, const Diagram& diagram);

// From each of `ends` to the nearest point of each road within `reach`, unless the two are
// connected within that reach already. A gap costs what as much of the end's own road costs.
std::vector<Join> join_gaps(std::span<const Road> roads, const Diagram& diagram,
                            std::span<const RoadPlace> ends, double reach);

}  // namespace svd::detail::network
