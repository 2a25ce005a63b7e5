// The ends of centre lines. A medial axis runs into a corner; a centre line is cut back to where
// the axis turned aside, and runs on from there to the middle of the polygon's end.
#pragma once

#include "shapes/medial_axis/axis.hpp"
#include "shapes/medial_axis/boundary_index.hpp"

namespace svd::detail::axes {

// Cuts back every free end, except where the polygon itself tapers to a point. Of a polygon as
// wide as it is long, just one point is left: the centre.
void trim_ends(Axis& axis);

// In an outline traced from pixels of this size, cuts each free end back out of the last pixels,
// where it turns into a corner of one.
void trim_pixel_ends(Axis& axis, double pixel);

// Runs every free end on to the outline. The new stretch keeps the radius of the end. `pixel`
// is the size of the outline's steps, or 0.
void extend_ends(Axis& axis, const BoundaryIndex& boundary, double pixel);

// The line for a polygon of which only the centre was left. It follows the polygon's longer
// direction, right across if `is_extended`, and otherwise for the length of one radius.
Path line_through(const Circle& center, const BoundaryIndex& boundary, bool is_extended);

}  // namespace svd::detail::axes
