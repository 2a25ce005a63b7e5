// `raster` in tiles: each block of pixels is drawn from the sites that can be nearest to one of
// them.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "operations/raster/raster.hpp"
#include "raster/gl_device.hpp"
#include "svd/raster.hpp"
#include "tiles/halo.hpp"

namespace svd::detail::tiles {

class RasterWork {
 public:
  explicit RasterWork(Tiling& tiling);

  [[nodiscard]] const RasterWindow& window() const { return window_; }

  // To the nearest segment.
  [[nodiscard]] double distance_to_sites(Point point) const;

  // With a host, has it draw all the blocks, which must be in order, row by row.
  void share_out(const std::vector<PixelRange>& blocks, const Progress& progress);
  void run(std::size_t task) const;

  // The pixels' features are numbers in `named`, which gets their ids and nothing else.
  [[nodiscard]] Raster draw(const PixelRange& block, FeatureSet& named) const;

 private:
  struct Drawn;

  [[nodiscard]] Drawn draw_here(const PixelRange& block) const;
  void draw_piece(const PixelRange& piece, const PixelRange& block, Drawn& drawn) const;
  [[nodiscard]] bool is_too_large(const Box& box, const PixelRange& piece) const;

  Tiling& tiling_;
  const RasterOptions& options_;
  std::shared_ptr<raster::GlDevice> device_;  // Held so that it is not started for each piece.
  RasterWindow window_;
  std::vector<PixelRange> shared_blocks_;
};

}  // namespace svd::detail::tiles
