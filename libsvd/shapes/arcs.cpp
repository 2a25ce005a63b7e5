#include "svd/arcs.hpp"

#include "shapes/polygon/arcs.hpp"
#include "shapes/public_support.hpp"

namespace svd {

void append_arc(Polyline& line, std::vector<Chord>& chords, const CircularArc& arc,
                double tolerance) {
  detail::check_distance(tolerance, "tolerance");
  detail::check_coordinates({.points = {arc.from, arc.via, arc.to}}, "an arc");
  if (line.empty() || line.back() != arc.from) line.push_back(arc.from);
  detail::sample_arc(line, chords, arc, detail::ArcSampling::within(tolerance));
}

}  // namespace svd
