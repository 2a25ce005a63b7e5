// Turns boundaries into valid polygons that neither overlap nor leave gaps.
//
// Rounding and sampling can fold a zone that is thinner than their error. Three moves undo that.
// Each changes a boundary for both of its zones, and none makes a new point.
//  1. Where two segments of a zone cross, one is bent through an end of the other: the end that is
//     nearest to it, of those that see it at a right angle or more. Two that cross always have one.
//  2. Where a zone goes along a segment and back, its two neighbours are joined there.
//  3. A ring that is inside out, or covers an area twice, goes to a neighbour.
// The first puts two shorter segments between the same points in place of one, and the others take
// segments away, so the repair ends. It ends only when every zone, the outside too, winds 0 or 1
// times round every point; and as the windings add up to 1, each point then lies in just one zone.
#pragma once

#include <vector>

#include "shapes/boundaries/boundaries.hpp"
#include "svd/polygon.hpp"

namespace svd::detail::coverage {

struct ZoneArea {
  Zone zone = 0;
  MultiPolygon polygons;
};

// Repairs the boundaries in place. Returns the zones that have an area, in rising order.
std::vector<ZoneArea> repair(Boundaries& boundaries);

// For boundaries that close only the zones marked in `is_closed`, and never the outside.
struct ClosedZones {
  std::vector<ZoneArea> areas;
  std::vector<Zone> unsettled;  // Rising.
};

// Changes nothing. The unsettled zones are those that are folded, and they have no area.
ClosedZones trace_closed(const Boundaries& boundaries, const std::vector<bool>& is_closed);

// The unsettled zones are the open ones that a move changed. If there is none, the areas are those
// that repair() gives, unless a move in another zone changes them.
ClosedZones repair_closed(Boundaries& boundaries, const std::vector<bool>& is_closed);

}  // namespace svd::detail::coverage
