// Circular arcs in lines and rings. Link svd::shapes.
//
// A curve is held as its chords, and a list beside it says which arc each chord stands for. Give
// that list as the `chords` of a Shape or a Road, or of the options of an axis.
//
// Guarantees
//  - FeatureIndex measures to the arcs themselves, and a road is as long as its arcs.
//  - An axis has no branch that only the chords would give it, and stops at a round end's centre.
//  - Cells and axes split the chords further where their `tolerance` needs it.
//  - An arc has the same chords from either direction, so neighbours that share it still match.
//
//   svd::Ring ring{{0, 0}};
//   std::vector<svd::Chord> chords;
//   svd::append_arc(ring, chords, {{100, 0}, {110, 10}, {100, 20}});
//   svd::append_arc(ring, chords, {{0, 20}, {-10, 10}, {0, 0}});
//   const svd::AxisGraph axis = svd::medial_axis({ring}, {.chords = chords});  // One branch.
#pragma once

#include "svd/error.hpp"
#include "svd/polygon.hpp"

namespace svd {

// Continues a line to the start of an arc, if it ends elsewhere, and then along the arc. The chords
// stray from it by at most `tolerance`; 0 means a thousandth of its radius. Three points in line
// give two straight edges. Throws UsageError for a tolerance that is negative, or that would take
// over 100,000 chords.
void append_arc(Polyline& line, std::vector<Chord>& chords, const CircularArc& arc,
                double tolerance = 0);

}  // namespace svd
