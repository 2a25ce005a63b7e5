// A medial axis swerves towards every bay and outer corner, and keeps a kink there when the spur
// has gone. A map shows the line going straight on, or turning where two straights meet.
#pragma once

#include "shapes/medial_axis/boundary_index.hpp"
#include "shapes/medial_axis/path.hpp"

namespace svd::detail::axes {

// Moves points within a radius of such a kink. Every radius stays as it is, and so do the ends.
void straighten(Path& path, const BoundaryIndex& boundary);

// Makes a loop start halfway along its longest step, so that no kink lies on the seam.
void move_seam(Path& loop);

}  // namespace svd::detail::axes
