// Pins are the points that centre lines must run from or to.
#pragma once

#include <optional>
#include <span>

#include "shapes/medial_axis/axis.hpp"
#include "shapes/medial_axis/boundary_index.hpp"

namespace svd::detail::axes {

// The point itself if it is inside, and otherwise the nearest point of the boundary. Nothing if
// that is farther than half the local width, which the medial axis tells.
std::optional<Point> pin_inside(Point point, const Axis& medial_axis,
                                const BoundaryIndex& boundary);

// Gives each pin a node, and returns those. A free end close to a pin moves to it; any other pin
// is joined to the nearest line by a new branch.
std::vector<Node> attach_pins(Axis& axis, std::span<const Point> pins, const Axis& medial_axis,
                              const BoundaryIndex& boundary);

// Turns the branches so that they lead from the starts to the ends. Those on the way from a start
// to an end follow that way, as in a delta; the rest lead to the nearest end, as tributaries do, or
// with no ends, away from the nearest start.
void direct_branches(Axis& axis, std::span<const Node> starts, std::span<const Node> ends);

}  // namespace svd::detail::axes
