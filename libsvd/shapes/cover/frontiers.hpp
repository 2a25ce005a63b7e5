// Borders as lines in their own right.
#pragma once

#include <functional>
#include <vector>

#include "shapes/cover/borders.hpp"
#include "shapes/cover/levels.hpp"
#include "shapes/cover/share.hpp"
#include "shapes/cover/territories.hpp"
#include "shapes/ground.hpp"

namespace svd::detail::cover {

// The input that a border names as its source.
using SourceOf = std::function<Segment(InputId)>;

// Joins the borders between each two zones, the outside apart, into lines as long as they go.
std::vector<Frontier> join_frontiers(const Borders& borders, const SourceOf& source_of);

// Every edge that has length, within the last level and the region if there is one.
std::vector<Frontier> draw_all_edges(const Territories& territories, const Claims& claims,
                                     const Levels& levels, const Region* region,
                                     const Share* share = nullptr);

}  // namespace svd::detail::cover
