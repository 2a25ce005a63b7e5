// Fills the small holes of a coverage whose zones are bands.
#pragma once

#include "shapes/coverage/surface.hpp"

namespace svd::detail::coverage {

// A zone is `owner * bands + band`. For each band in turn, a hole in all that lies within it, if
// it is smaller than `area`, goes to that band of the owner that bounds most of it. So bands still
// nest, and nothing is taken from a band for a later one.
void fill_holes(Boundaries& boundaries, double area, std::uint32_t bands, const Surface* surface);

}  // namespace svd::detail::coverage
