// Smoothing a centre line on the scale of its local width.
#pragma once

#include "shapes/medial_axis/boundary_index.hpp"
#include "shapes/medial_axis/path.hpp"

namespace svd::detail::axes {

// Stays inside the banks. The ends stay where they are, unless the path `is_lone_loop`. Each point
// keeps the radius of the place that it came from.
Path smoothed(const Path& path, const BoundaryIndex& boundary, bool is_lone_loop);

// The same, but only so as to lose the steps of an outline that was traced from pixels of this
// size.
Path without_steps(const Path& path, const BoundaryIndex& boundary, bool is_lone_loop,
                   double pixel);

}  // namespace svd::detail::axes
