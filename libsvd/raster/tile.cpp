#include "raster/tile.hpp"

#include <algorithm>

#include "base/vector2.hpp"

namespace svd::detail::raster {
namespace {

// `column` and `row` count from the window's top left corner.
Point place_in(const RasterWindow& window, double column, double row) {
  return {window.extent.min.x + column * (window.extent.width() / window.width),
          window.extent.max.y - row * (window.extent.height() / window.height)};
}

}  // namespace

void check_window(const RasterWindow& window) {
  if (window.width <= 0 || window.height <= 0) {
    throw UsageError("a raster must be at least one pixel wide and one high");
  }
  const Box& extent = window.extent;
  if (!is_in_plane(extent.min) || !is_in_plane(extent.max) || extent.width() <= 0 ||
      extent.height() <= 0) {
    throw UsageError("a raster's extent must be finite, with each minimum below its maximum");
  }
  if (std::isnan(window.max_distance) || window.max_distance < 0) {
    throw UsageError("a raster's greatest distance must not be negative");
  }
  const PixelRange part = range_of(window);
  if (part.column < 0 || part.row < 0 || part.width <= 0 || part.height <= 0 ||
      part.width > window.width - part.column || part.height > window.height - part.row) {
    throw UsageError("the part to draw must have pixels, and lie within the raster");
  }
}

PixelRange range_of(const RasterWindow& window) {
  return window.part.value_or(PixelRange{0, 0, window.width, window.height});
}

std::vector<PixelRange> tiles_of(const PixelRange& range) {
  std::vector<PixelRange> tiles;
  for (int below = range.height; below > 0; below -= tile_size) {
    for (int beside = range.width; beside > 0; beside -= tile_size) {
      tiles.push_back({range.column + (range.width - beside), range.row + (range.height - below),
                       std::min(beside, tile_size), std::min(below, tile_size)});
    }
  }
  return tiles;
}

void place_tile(const RasterWindow& window, const PixelRange& range, Tile& tile) {
  tile.width = range.width;
  tile.height = range.height;
  tile.is_warped = static_cast<bool>(window.to_plane);
  tile.centres.resize(tile.offset(0, range.height));
  for (int column = 0; column < range.width; ++column) {
    tile.centres[tile.offset(column, 0)].x = place_in(window, range.column + column + 0.5, 0).x;
  }
  for (int row = 0; row < range.height; ++row) {
    const double y = place_in(window, 0, range.row + row + 0.5).y;
    for (int column = 0; column < range.width; ++column) {
      tile.centres[tile.offset(column, row)] = {tile.centre(column, 0).x, y};
    }
  }
  if (window.to_plane) window.to_plane(tile.centres);
}

PixelDiagonal pixel_diagonal(const RasterWindow& window) {
  if (!window.to_plane) {
    const double diagonal =
        length({window.extent.width() / window.width, window.extent.height() / window.height});
    return {diagonal, diagonal};
  }
  constexpr int steps = 8;
  std::vector<Point> corners;
  for (int i = 0; i <= steps; ++i) {
    for (int j = 0; j <= steps; ++j) {
      const double column = (window.width - 1.0) * i / steps;
      const double row = (window.height - 1.0) * j / steps;
      corners.push_back(place_in(window, column, row));
      corners.push_back(place_in(window, column + 1, row + 1));
    }
  }
  window.to_plane(corners);
  std::vector<double> diagonals;
  for (std::size_t i = 0; i < corners.size(); i += 2) {
    if (is_in_plane(corners[i]) && is_in_plane(corners[i + 1])) {
      diagonals.push_back(distance(corners[i], corners[i + 1]));
    }
  }
  if (diagonals.empty()) return {};
  std::ranges::sort(diagonals);
  return {diagonals.front(), diagonals[diagonals.size() / 2]};
}

}  // namespace svd::detail::raster
