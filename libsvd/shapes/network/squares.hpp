// Squares: areas that are crossed in a straight line, as well as travelled round.
#pragma once

#include <span>
#include <vector>

#include "shapes/network/road_layer.hpp"

namespace svd::detail::network {

// Its rings are the roads from `begin` up to `end`.
struct Square {
  RoadId begin = 0;
  RoadId end = 0;
  Pace pace;
};

// Between each two vertices where other roads join a square, if the line between them stays in it.
std::vector<Join> join_across(std::span<const Road> roads, std::span<const Square> squares);

}  // namespace svd::detail::network
