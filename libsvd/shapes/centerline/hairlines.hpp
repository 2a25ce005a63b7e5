// Hairlines are the spikes and cracks that careless digitising or an overlay leaves in an outline.
// They are far too thin, for the local width, to be a channel or a wall.
#pragma once

#include <optional>

#include "shapes/medial_axis/boundary_index.hpp"

namespace svd::detail::axes {

// The polygon with its spikes cut off and its cracks closed; nothing if it has none. A hole that is
// all crack goes too, unless it `keeps_holes`.
std::optional<Polygon> without_hairlines(const BoundaryIndex& boundary, bool keeps_holes);

}  // namespace svd::detail::axes
