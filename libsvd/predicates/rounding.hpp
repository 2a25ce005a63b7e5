// Constructions, each coordinate the double nearest to its exact value. Such a result does not
// depend on the formula that gave it, and so not on the order of insertion either.
#pragma once

#include "predicates/sites.hpp"
#include "predicates/vertex.hpp"

namespace svd::detail {

// The lines of the two inputs must not be parallel.
Point rounded_crossing(const Segment& first, const Segment& second);

// The vertex must be finite.
Circle rounded_circle(const SiteTable& table, const Vertex& vertex);

}  // namespace svd::detail
