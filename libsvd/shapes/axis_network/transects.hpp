// Cross-sections of a channel, from bank to bank.
#pragma once

#include <vector>

#include "shapes/medial_axis/axis.hpp"
#include "shapes/medial_axis/boundary_index.hpp"
#include "svd/medial_axis.hpp"

namespace svd::detail::axes {

// One at every multiple of `spacing` along each branch, square to the line. Where that would run up
// a side channel it is turned, and if that does not help, left out; so is one at a pointed end.
// Throws UsageError for a spacing that would give too many to hold.
std::vector<Transect> transects_of(const Axis& axis, const BoundaryIndex& boundary, double spacing);

}  // namespace svd::detail::axes
