// What the readers of geometry share, to make plain coordinates of curves and surfaces.
#pragma once

#include <optional>

#include "shapes/polygon/measured_arc.hpp"

namespace svd::detail {

// The share of a tolerance that goes to the chords. The rest is for what is computed from them.
inline constexpr double chord_share = 0.25;

// How far chords may stray from their arc.
struct ArcSampling {
  std::optional<double> tolerance{};

  // Without a tolerance, they stray by a thousandth of the radius, or by this if it is less; but
  // they need not keep closer than a millionth of the radius.
  double usual = infinity;
  bool is_never_coarser = false;  // Not even for a tolerance.

  // A tolerance of 0 is none.
  static ArcSampling within(double tolerance) {
    return {tolerance > 0 ? std::optional(tolerance) : std::nullopt};
  }

  // The longest stretch of an arc that one chord may stand for.
  [[nodiscard]] double step_on(const MeasuredArc& arc) const;
};

// How many equal steps of at most `step` make a length. Throws UsageError for too many.
int step_count(double length, double step);

// Adds the points of an arc after its first, and notes their chords. They are the same from either
// direction, so that neighbours that share an arc still do.
void sample_arc(Polyline& line, std::vector<Chord>& chords, const CircularArc& arc,
                const ArcSampling& sampling);

// Adds the shell, or else a hole, and closes it if need be. An empty ring is ignored.
void append_ring(Polygon& polygon, Ring ring);

}  // namespace svd::detail
