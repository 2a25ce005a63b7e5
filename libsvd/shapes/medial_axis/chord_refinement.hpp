// Makes the chords of curved polygons fine enough for an axis.
#pragma once

#include <numbers>

#include "svd/polygon.hpp"

namespace svd::detail::axes {

// An arc that meets its neighbour at under half a degree is meant to be tangent to it. Coordinates
// that are rounded to a millimetre leave such kinks.
inline constexpr double least_corner = std::numbers::pi / 360;

// Splits them by the polygons' width and corners. Do it before a repair, since coarse chords may
// cross. A tolerance of 0 is none.
void refine_chords(Shape& shape, double tolerance = 0);

}  // namespace svd::detail::axes
