// From a valid polygon to its medial axis, or to the lines that a map would show.
#pragma once

#include <functional>

#include "shapes/medial_axis/axis.hpp"
#include "svd/medial_axis.hpp"

namespace svd::detail::axes {

// Makes the diagram of a polygon's sides. It takes the place of the options' threads and progress.
using DiagramMaker = std::function<Diagram(std::span<const Segment>)>;

Axis medial_axis_of(const Polygon& polygon, const MedialAxisOptions& options,
                    const DiagramMaker& make_diagram);

// Its branches meet at identical coordinates, and stay inside the polygon.
Axis centerline_of(Polygon polygon, const CenterlineOptions& options,
                   const DiagramMaker& make_diagram);

}  // namespace svd::detail::axes
