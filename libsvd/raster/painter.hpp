// Turns rasters of features and distances into pictures.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "svd/raster.hpp"

namespace svd::detail::raster {

// Use: note_neighbours for every part of the image, choose_colours, then paint each part.
class Painter {
 public:
  // `sites` has a feature for each segment.
  explicit Painter(const RasterSites& sites);

  // Parts must overlap by a pixel, for cells that meet at their seam to be seen.
  void note_neighbours(const Raster& raster);

  // A feature changes colour only if a neighbour noted since the last call has the same.
  void choose_colours();

  [[nodiscard]] Picture paint(const Raster& raster, double pixel_diagonal) const;

 private:
  enum class Shape : std::uint8_t { point, line, area };

  struct Look {
    Shape shape = Shape::point;
    std::uint8_t colour = 0;
    bool is_chosen = false;   // It has been seen, and should not change without need.
    bool is_pending = false;  // Within choose_colours, it has not had its turn.
  };

  using Boundary = std::pair<std::uint32_t, std::uint32_t>;

  void choose_colour(std::span<const Boundary> boundaries);

  std::unordered_map<std::uint32_t, Look> looks_;
  std::vector<Boundary> boundaries_;  // From each side.
};

}  // namespace svd::detail::raster
