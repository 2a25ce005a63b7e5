// Treating polygons that touch as one, and handing the lines of the whole back to them.
#pragma once

#include <cstddef>
#include <vector>

#include "shapes/medial_axis/path.hpp"
#include "svd/polygon.hpp"

namespace svd::detail::axes {

// One connected area, and the polygons that it is made of.
struct Dissolved {
  Polygon whole;
  std::vector<std::size_t> members;  // In rising order.
};

// The polygons must each be valid. Those that share an edge or overlap are joined. Gaps
// narrower than `gap` are filled, so a whole may be more than its members.
std::vector<Dissolved> dissolve(const MultiPolygon& polygons, double gap);

// For each of `owners`, the stretches of `lines` that lie in it. Neighbours get identical points
// where a line passes between them. A stretch in several goes to the first, and one in none
// goes with its neighbour.
std::vector<std::vector<Path>> share_out(const std::vector<Path>& lines,
                                         const MultiPolygon& owners);

}  // namespace svd::detail::axes
