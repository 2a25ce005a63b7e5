// Gives each polygon its inside.
#pragma once

#include <cstdint>
#include <vector>

#include "raster/segment_index.hpp"
#include "raster/tile.hpp"

namespace svd::detail::raster {

class Areas {
 public:
  // The arguments must outlive this. `sites` has a feature for each segment.
  Areas(const RasterSites& sites, const SegmentIndex& index);

  // `raster` holds the tile's distances to boundaries, as far as `max_distance`. Each is at most
  // `error` too large.
  void fill(const Tile& tile, double max_distance, double error, Raster& raster) const;

 private:
  // The lowest area that holds the point, or `no_feature`.
  [[nodiscard]] std::uint32_t area_at(Point point) const;
  [[nodiscard]] bool holds(std::size_t area, Point point) const;

  const RasterSites& sites_;
  const SegmentIndex& index_;
  std::vector<std::uint32_t> features_;
  std::vector<Box> boxes_;
  BoxTree tree_;
};

}  // namespace svd::detail::raster
