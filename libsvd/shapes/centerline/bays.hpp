// A road keeps its course past a bus bay or a lay-by, though the middle of the polygon does not.
#pragma once

#include "shapes/medial_axis/boundary_index.hpp"
#include "shapes/medial_axis/path.hpp"

namespace svd::detail::axes {

// Redraws each stretch where a channel of steady width widens, and then returns to that width. The
// ends stay where they are, and the widths are still those of the polygon.
void pass_bays(Path& path, const BoundaryIndex& boundary);

}  // namespace svd::detail::axes
