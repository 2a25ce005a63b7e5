// Sorting along a Hilbert curve, so that places near each other are near in memory and in time.
#pragma once

#include <cstdint>
#include <span>

#include "predicates/flat_vector.hpp"
#include "svd/geometry.hpp"

namespace svd::detail {

// The indices of the points in the order of the curve, however clustered they are. Equal points
// come together.
FlatVector<std::uint32_t> hilbert_order(std::span<const Point> points, int threads);

}  // namespace svd::detail
