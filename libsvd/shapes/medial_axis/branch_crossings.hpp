// The branches of a medial axis meet only at their ends. Redrawn ones may run into one another,
// where they lie closer together than their radii.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "shapes/medial_axis/axis.hpp"

namespace svd::detail::axes {

// The pairs of branches that cross or touch, other than end to end. The answer is exact.
std::vector<std::array<std::uint32_t, 2>> branch_crossings(const Axis& axis);

// Gives branches back the paths that they have in `before`, until no new path is in a tangle.
void undo_crossings(Axis& axis, const Axis& before);

}  // namespace svd::detail::axes
