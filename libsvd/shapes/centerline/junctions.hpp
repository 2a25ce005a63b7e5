// The forks of centre lines. A medial axis swerves towards every side channel, and parts a
// crossroads into two forks; a map shows the through line straight, and one crossing.
#pragma once

#include "shapes/medial_axis/axis.hpp"
#include "shapes/medial_axis/boundary_index.hpp"

namespace svd::detail::axes {

// Redraws the lines near each fork whose arms point at one place, or that has a through line. Loops
// stay as many.
Axis with_straight_junctions(const Axis& axis, const BoundaryIndex& boundary);

}  // namespace svd::detail::axes
