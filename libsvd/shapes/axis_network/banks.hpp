// A channel that is given as two bank lines.
#pragma once

#include <optional>
#include <vector>

#include "svd/medial_axis.hpp"

namespace svd::detail::axes {

struct Channel {
  Polygon polygon;  // Valid.

  // Midway between the banks' starts, and between their ends. Two rings have neither.
  std::optional<Segment> course{};

  // Asks for the one line along the course, or between the pins that the options have.
  void lead(CenterlineOptions& options) const;
};

// Joins the pieces of banks end to end, if there are more than two. The one that holds the first
// piece comes first, and runs its way.
std::vector<Polyline> joined_banks(std::vector<Polyline> pieces);

// The banks may run either way. Throws InputError if they cross, or enclose no area.
Channel channel_between(const Polyline& first, Polyline second);

}  // namespace svd::detail::axes
