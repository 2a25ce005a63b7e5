#include "shapes/polygon/arcs.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>
#include <utility>

#include "base/message.hpp"

namespace svd::detail {

// OGR's own sampling takes an angle for a whole geometry rather than a distance, and hides data in
// the last bits of its points.
void append_arc(Polyline& line, Point from, Point via, Point to, std::optional<double> tolerance) {
  constexpr double full_turn = 2 * std::numbers::pi;
  constexpr double most_steps = 1e5;
  const Point end = to;
  const bool is_reversed = std::tie(to.x, to.y) < std::tie(from.x, from.y);
  if (is_reversed) std::swap(from, to);
  const Point u{via.x - from.x, via.y - from.y};
  const Point v{to.x - from.x, to.y - from.y};
  Point center{u.x / 2, u.y / 2};  // Relative to `from`. This is a whole circle's.
  double sweep = full_turn;
  if (from != to) {
    const double cross = u.x * v.y - u.y * v.x;
    const double uu = u.x * u.x + u.y * u.y;
    const double vv = v.x * v.x + v.y * v.y;
    center = {(v.y * uu - u.y * vv) / (2 * cross), (u.x * vv - v.x * uu) / (2 * cross)};
    sweep =
        2 * std::atan2(cross, u.x * (v.x - u.x) + u.y * (v.y - u.y));  // Twice the turn at `via`.
  }
  const double radius = std::hypot(center.x, center.y);
  if (!std::isfinite(radius) || radius == 0) {
    line.insert(line.end(), {via, end});
    return;
  }
  const double fraction = std::min(tolerance ? *tolerance / radius : 1e-3, 0.25);
  const double widest_step = 4 * std::asin(std::sqrt(fraction / 2));
  const double needed = std::ceil(std::abs(sweep) / widest_step);
  if (needed > most_steps)
    throw UsageError(
        "{tolerance} is too small: one arc of the input would take over 100,000 points"_msg);
  const int steps = static_cast<int>(std::max(2.0, needed));
  for (int step = 1; step < steps; ++step) {
    const double angle = sweep * (is_reversed ? steps - step : step) / steps;
    const double along = 2 * std::pow(std::sin(angle / 2), 2);  // 1 - cos, without cancellation.
    const double across = std::sin(angle);
    line.push_back({from.x + (along * center.x + across * center.y),
                    from.y + (along * center.y - across * center.x)});
  }
  line.push_back(end);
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
