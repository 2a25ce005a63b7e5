// Refuses a hopeless tangle in about a second, where counting its crossings up to the limit would
// take gigabytes.
#pragma once

#include <cstddef>
#include <span>

#include "svd/geometry.hpp"

namespace svd::detail {

// Throws TooManyCrossings if a sample of the pairs shows more than twice `limit` crossings. The
// sample is the same on every run, and the odds that it refuses an input within the limit are below
// one in a hundred million. What it lets through may still be past the limit.
void refuse_far_too_many_crossings(std::span<const Segment> inputs, std::size_t limit);

}  // namespace svd::detail
