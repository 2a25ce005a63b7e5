// What OpenGL is given to draw: one segment's distance function over one square of pixels.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "raster/tile.hpp"

namespace svd::detail::raster {

// The side of the largest square, in pixels. A power of two that divides `tile_size`.
inline constexpr int largest_patch = 32;

// Every length is relative to the square's centre, in the segment's own axes (along, across), and
// in units of the square's radius. So floats suffice however large the coordinates are.
struct Patch {
  float column = 0;  // The square's centre, from the tile's corner.
  float row = 0;
  float size = 0;
  float lead = 0;  // How much farther this segment is from the centre than the nearest is.

  std::array<float, 2> column_step{};  // From one pixel to the next.
  std::array<float, 2> row_step{};

  std::array<float, 2> offset{};  // To the centre from its foot, the segment's point nearest to it.
  std::array<float, 2> ends{};    // From the foot, along.

  std::uint32_t segment = 0;
};

// A tile's patches, by row of the largest squares. Used again for each tile, to keep its memory.
using PatchStrips = std::array<std::vector<Patch>, tile_size / largest_patch>;

}  // namespace svd::detail::raster
