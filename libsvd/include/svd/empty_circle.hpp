// The largest empty circle: the place in a polygon that is farthest from every input.
//
// Its centre lies in the polygon or on its outline; the circle itself may reach outside. With the
// polygon's own outline among the inputs, it is the largest inscribed circle.
//
// Guarantees
//  - A centre inside the polygon is a vertex of the diagram, bit for bit. One on the outline is
//    found to within rounding.
//  - The answer does not depend on how the diagram was built. Of equal circles it gives one.
//
//   const std::vector<std::vector<svd::Point>> park{{{0, 0}, {900, 0}, {900, 600}, {0, 600}}};
//   const svd::Circle quietest = svd::largest_empty_circle(svd::Diagram(roads), park);
#pragma once

#include <span>
#include <vector>

#include "svd/diagram.hpp"
#include "svd/geometry.hpp"

namespace svd {

// The polygon is what lies within an odd number of `rings`, so it may have holes and several parts.
// A ring may run either way, and need not repeat its first point. Throws InputError if the diagram
// is empty, the rings have no point, or one of their coordinates is not legal.
[[nodiscard]] Circle largest_empty_circle(const Diagram& diagram,
                                          std::span<const std::vector<Point>> rings);

}  // namespace svd
