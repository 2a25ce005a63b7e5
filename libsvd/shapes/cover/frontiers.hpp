// Borders as lines in their own right.
#pragma once

#include <vector>

#include "shapes/cover/borders.hpp"
#include "shapes/cover/levels.hpp"
#include "shapes/cover/territories.hpp"
#include "shapes/ground.hpp"

namespace svd::detail::cover {

// Joins the borders between each two zones, the outside apart, into lines as long as they go.
std::vector<Frontier> join_frontiers(const Diagram& diagram, const Borders& borders);

// Every edge that has length, within the last level and the region if there is one.
std::vector<Frontier> draw_all_edges(const Territories& territories, const Claims& claims,
                                     const Levels& levels, const Region* region);

}  // namespace svd::detail::cover
