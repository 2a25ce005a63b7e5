#include "shapes/polygon/arcs.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/message.hpp"

namespace svd::detail {

double ArcSampling::step_on(const MeasuredArc& arc) const {
  const double radius = arc.radius();
  double fraction = tolerance && !is_never_coarser ? 0.25 : std::clamp(usual / radius, 1e-6, 1e-3);
  if (tolerance) fraction = std::min(fraction, *tolerance / radius);
  return radius * (4 * std::asin(std::sqrt(fraction / 2)));
}

int step_count(double length, double step) {
  constexpr double most_steps = 1e5;
  const double needed = std::ceil(length / step);
  if (needed > most_steps)
    throw UsageError(
        "{tolerance} is too small: one arc of the input would take over 100,000 points"_msg);
  return static_cast<int>(std::max(1.0, needed));
}

// OGR's own sampling takes an angle for a whole geometry rather than a distance, and hides data in
// the last bits of its points.
void sample_arc(Polyline& line, std::vector<Chord>& chords, const CircularArc& arc,
                const ArcSampling& sampling) {
  const MeasuredArc measured(arc);
  if (!measured.is_curved()) {
    line.insert(line.end(), {arc.via, arc.to});
    return;
  }
  const bool is_reversed = measured.controls().from != arc.from;
  const int steps = std::max(2, step_count(measured.length(), sampling.step_on(measured)));
  Point last = arc.from;
  for (int step = 1; step <= steps; ++step) {
    const double station = measured.length() * (is_reversed ? steps - step : step) / steps;
    line.push_back(step < steps ? measured.at(station) : arc.to);
    chords.push_back({{std::exchange(last, line.back()), line.back()}, measured.controls()});
  }
}

void append_ring(Polygon& polygon, Ring ring) {
  if (ring.empty()) return;
  if (ring.front() != ring.back()) ring.push_back(ring.front());
  if (polygon.shell.empty()) {
    polygon.shell = std::move(ring);
  } else {
    polygon.holes.push_back(std::move(ring));
  }
}

}  // namespace svd::detail
