// The pixels that are drawn at one time, and where they lie in the plane of the sites.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "svd/raster.hpp"

namespace svd::detail::raster {

// Within the least texture and viewport size of OpenGL 3.3, which is 1,024.
inline constexpr int tile_size = 512;

struct Tile {
  int width = 0;
  int height = 0;
  std::vector<Point> centres;  // Row by row.
  bool is_warped = false;      // The centres are no regular grid, and some may be infinite.

  [[nodiscard]] std::size_t offset(int column, int row) const {
    return static_cast<std::size_t>(row) * static_cast<std::size_t>(width) +
           static_cast<std::size_t>(column);
  }
  [[nodiscard]] Point centre(int column, int row) const { return centres[offset(column, row)]; }
};

// False for a coordinate that is infinite, not a number or too large.
inline bool is_in_plane(Point point) {
  return std::abs(point.x) <= max_coordinate && std::abs(point.y) <= max_coordinate;
}

// Throws UsageError unless the window can be drawn.
void check_window(const RasterWindow& window);

// The window's part, or the whole of it.
PixelRange range_of(const RasterWindow& window);

// `range` cut into tiles, row by row.
std::vector<PixelRange> tiles_of(const PixelRange& range);

// A pixel's centre has the same bits whatever range it is part of.
void place_tile(const RasterWindow& window, const PixelRange& range, Tile& tile);

// The length of a pixel's diagonal in the plane. It varies only in a warped window.
struct PixelDiagonal {
  double least = 0;
  double median = 0;
};

PixelDiagonal pixel_diagonal(const RasterWindow& window);

}  // namespace svd::detail::raster
