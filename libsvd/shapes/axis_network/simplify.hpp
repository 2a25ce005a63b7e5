// Centre lines with fewer points.
#pragma once

#include "shapes/medial_axis/axis.hpp"
#include "shapes/medial_axis/boundary_index.hpp"

namespace svd::detail::axes {

// No line moves farther than `tolerance`, leaves the polygon, jumps an island or crosses another.
// The nodes stay, and the points that are left keep their radii.
Axis with_fewer_points(const Axis& axis, const BoundaryIndex& boundary, double tolerance);

}  // namespace svd::detail::axes
