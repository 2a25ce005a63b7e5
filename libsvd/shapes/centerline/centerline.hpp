// From a valid polygon to its medial axis, or to the lines that a map would show.
#pragma once

#include <functional>

#include "shapes/medial_axis/axis.hpp"
#include "svd/medial_axis.hpp"

namespace svd::detail::axes {

// Makes the diagram of a polygon's sides. It takes the place of the options' threads and progress.
using DiagramMaker = std::function<Diagram(std::span<const Segment>)>;

// `bends` are as for without_ends_at(). Here and below, chords must have been refined.
Axis medial_axis_of(const Polygon& polygon, const MedialAxisOptions& options,
                    const DiagramMaker& make_diagram, const Polyline& bends = {});

struct Centerlines {
  Axis axis;        // Its branches meet at identical coordinates, and stay inside the polygon.
  Axis detailed{};  // If it was simplified, the same branches with all their points and widths.
  std::vector<Transect> transects{};
  std::vector<bool> is_pinned{};  // For each start, then each end: whether it was near enough.
  bool is_approximate = false;    // A better main line may have been missed.
};

Centerlines centerline_of(Polygon polygon, const CenterlineOptions& options,
                          const DiagramMaker& make_diagram);

}  // namespace svd::detail::axes
