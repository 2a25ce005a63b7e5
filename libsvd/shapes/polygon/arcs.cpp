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
  Polyline points{measured.controls().from};
  for (int step = 1; step < steps; ++step)
    points.push_back(measured.at(measured.length() * step / steps));
  points.push_back(measured.controls().to);

  // `via` is a vertex of the source, so another line may end there. It takes the place of a sample
  // that is all but the same.
  const double position = measured.station(arc.via) / measured.length() * steps;
  const int nearest = static_cast<int>(std::round(position));
  if (std::abs(position - nearest) > 1e-3) {
    points.insert(points.begin() + static_cast<int>(std::ceil(position)), arc.via);
  } else if (nearest > 0 && nearest < steps) {
    points[static_cast<std::size_t>(nearest)] = arc.via;
  }

  if (is_reversed) std::ranges::reverse(points);
  line.insert(line.end(), points.begin() + 1, points.end());
  for (std::size_t i = 1; i < points.size(); ++i)
    chords.push_back({{points[i - 1], points[i]}, measured.controls()});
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
