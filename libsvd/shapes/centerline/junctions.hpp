// The junctions of centre lines. A medial axis swerves towards every side channel, and splits a
// crossroads into two forks; a map shows the through line straight, and one crossing.
#pragma once

#include "shapes/medial_axis/axis.hpp"
#include "shapes/medial_axis/boundary_index.hpp"

namespace svd::detail::axes {

// Redraws the lines near each fork, or group of forks, for which there is a plan. Loops stay as
// many. A side branch keeps its own width up to the node, and the widest take the junction's.
Axis with_straight_junctions(const Axis& axis, const BoundaryIndex& boundary);

}  // namespace svd::detail::axes
