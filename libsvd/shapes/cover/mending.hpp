// Turns borders into valid polygons that neither overlap nor leave gaps.
//
// Rounding and sampling can fold a zone that is thinner than their error. Three moves undo that.
// Each changes a border for both of its zones, and none makes a new point.
//  1. Where two segments of a zone cross, one is bent through an end of the other: the end that is
//     nearest to it, of those that see it at a right angle or more. Two that cross always have one.
//  2. Where a zone goes along a segment and back, its two neighbours are joined there.
//  3. A ring that is inside out, or covers ground twice, goes to a neighbour.
// The first puts two shorter segments between the same points in place of one, and the others take
// segments away, so mending ends. It ends only when every zone, the outside too, winds 0 or 1 times
// round every place; and as the windings add up to 1, each place then lies in just one zone.
#pragma once

#include <vector>

#include "shapes/cover/borders.hpp"
#include "shapes/polygon.hpp"

namespace svd::detail::cover {

struct ZoneArea {
  Zone zone = 0;
  MultiPolygon polygons;
};

// Mends the borders in place. Returns the zones that have ground, in rising order.
std::vector<ZoneArea> mend(Borders& borders);

}  // namespace svd::detail::cover
