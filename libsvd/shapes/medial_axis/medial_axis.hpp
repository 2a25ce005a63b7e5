// The medial axis of a polygon: the edges of its outline's diagram that lie inside, less those
// between a segment and its own end.
#pragma once

#include "shapes/medial_axis/axis.hpp"
#include "svd/diagram.hpp"

namespace svd::detail::axes {

// `diagram` is that of the segments of one polygon's Outline. A tolerance of 0 is a thousandth of
// the local radius. The result is merged; each of its ends is a convex corner, with radius 0.
// Along a straight edge, radii are right to a thousandth, and to `radius_tolerance`.
Axis medial_axis(const Diagram& diagram, double tolerance,
                 double radius_tolerance = std::numeric_limits<double>::infinity());

}  // namespace svd::detail::axes
