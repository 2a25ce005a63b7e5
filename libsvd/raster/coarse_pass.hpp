// Bounds the reach of each segment's distance function, since fill rate is what limits drawing.
//
// The tile is cut into squares. A segment is drawn over a square only if it may be nearer, at one
// of its pixels, than the segment nearest to the square's centre. A square with many such rivals
// is quartered, so there are never more patches than pixels. The smallest squares need no patches:
// their few pixels are settled on the spot.
#pragma once

#include "raster/gl_device.hpp"
#include "raster/segment_index.hpp"
#include "raster/tile.hpp"

namespace svd::detail::raster {

// In pixel diagonals. Each patch draws a stretch with this tolerance, and names its first segment.
inline constexpr double stretch_tolerance = 0.1;

// The patches of one square come in rising order of segment. Pixels that are surely farther than
// `max_distance` from every segment get none. `settled` gets the segment of each pixel that was
// settled, and `no_feature` for the others.
void find_patches(const SegmentIndex& index, const Tile& tile, double pixel_diagonal,
                  double max_distance, PatchStrips& strips, std::vector<std::uint32_t>& settled);

}  // namespace svd::detail::raster
