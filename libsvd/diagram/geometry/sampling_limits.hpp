// What all sampling of curves has in common.
#pragma once

#include "svd/error.hpp"

namespace svd::detail {

// The default tolerance, as a share of the distance to the nearest site.
inline constexpr double default_relative_tolerance = 1e-3;

// Curves are sampled on a lattice that does not depend on their ends. A lattice point within this
// share of a step from an end is left out, and steps are shortened to pay for that.
inline constexpr double lattice_margin = 1.0 / 128;
inline constexpr double lattice_shortening = 1 - 4 * lattice_margin;

inline void check_sample_count(double count) {
  if (count > 1e7) {
    throw UsageError("the tolerance is too small: one curve would take over ten million points");
  }
}

}  // namespace svd::detail
