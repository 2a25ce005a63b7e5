// Keys that order the border of a cell anticlockwise, with error bounds, for the cell trees.
//
// Round a point the key grows with the angle. Along a segment it is the share t of the carrying
// input's length on the right side, and full_turn - t on the left, so a split does not change it.
#pragma once

#include "numbers/approx.hpp"
#include "predicates/predicates.hpp"

namespace svd::detail {

inline constexpr double full_turn = 4;

// The key of a vertex in the cell of its first site. A vertex of radius 0 lies in the direction
// that halves its angle, and an infinite one in the direction of its ray.
Approx border_key(const SiteTable& table, const SiteTriple& sites);

// The key of the ray from a site through a place.
Approx border_key_toward(Predicates& predicates, SiteRef site, Point place);

}  // namespace svd::detail
