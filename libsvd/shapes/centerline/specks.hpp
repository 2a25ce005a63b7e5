// Specks are holes far too small, for the local width, to divide a channel: rocks, piers, poles.
// Centre lines are drawn as if they were not there, and then step round them.
#pragma once

#include <cstddef>
#include <vector>

#include "shapes/medial_axis/axis.hpp"
#include "shapes/medial_axis/boundary_index.hpp"

namespace svd::detail::axes {

struct Speck {
  std::size_t ring = 0;  // Of the outline.
  Circle circle;         // That holds it.
};

std::vector<Speck> specks_of(const BoundaryIndex& boundary);

Outline without_specks(const Outline& outline, const std::vector<Speck>& specks);

// Bends the lines round the specks that they hit. `boundary` has the specks. If some cannot be
// passed, it takes those from the list, leaves the axis unfit for use, and returns false.
bool pass_specks(Axis& axis, std::vector<Speck>& specks, const BoundaryIndex& boundary);

}  // namespace svd::detail::axes
