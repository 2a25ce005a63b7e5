// Recognising an outline that was traced from a raster.
#pragma once

#include "shapes/medial_axis/outline.hpp"

namespace svd::detail::axes {

// The longer side of its pixels, or 0 if it is not such an outline. The grid may be turned, and a
// little of the outline may have been cut along other lines.
double pixel_size(const Outline& outline);

}  // namespace svd::detail::axes
