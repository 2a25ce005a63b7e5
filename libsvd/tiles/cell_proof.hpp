// Which inputs of a tile's diagram have their true cells.
//
// The empty circles along an edge lie within those at its ends, and the box of the points where
// those touch its two sites. So a few reaches stand for all the circles centred on a cell's
// boundary.
#pragma once

#include <vector>

#include "shapes/coverage/tile_ownership.hpp"
#include "tiles/halo.hpp"

namespace svd::detail::tiles {

struct CellProof {
  coverage::TileOwnership ownership;  // Of the open inputs that are proven.

  // For Halo::widen. With no doubts, every open input is proven.
  std::vector<Reach> doubts;
  std::vector<Mark> marks;
  std::vector<Box> places;
};

CellProof prove_cells(const Diagram& diagram, const std::vector<Mark>& marks, const Halo& halo,
                      const Layout& layout);

}  // namespace svd::detail::tiles
