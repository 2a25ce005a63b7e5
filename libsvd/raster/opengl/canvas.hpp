// Hoff's method: draws each site's distance function, and lets the depth test keep the nearest.
#pragma once

#include <cstdint>
#include <vector>

#include "raster/gl_device.hpp"

namespace svd::detail::raster {

// Sets up, and then relies on, the state of the current context, which must be its alone.
class GlCanvas {
 public:
  // Throws Error if the device cannot do the work.
  GlCanvas();

  // At most `tile_size` each way.
  [[nodiscard]] std::vector<std::uint32_t> draw(const PatchStrips& strips, int width,
                                                int height) const;

 private:
  unsigned patch_buffer_ = 0;
};

}  // namespace svd::detail::raster
