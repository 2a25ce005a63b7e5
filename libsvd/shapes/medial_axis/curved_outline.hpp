// The medial axis of an outline that has arcs, from that of its chords.
//
// The true axis ends only in convex corners, and at the centres of the arcs whose circles fit
// inside. The chords' axis is that, with a fan of false branches towards every convex arc.
#pragma once

#include "shapes/medial_axis/axis.hpp"
#include "shapes/medial_axis/outline.hpp"

namespace svd::detail::axes {

// `axis` is that of the outline's segments. `bends` are more vertices that are no corners, sorted.
// Of a disc, just one branch of one point is left.
Axis true_axis(Axis axis, const Outline& outline, std::span<const Chord> chords, Polyline bends,
               double tolerance);

}  // namespace svd::detail::axes
