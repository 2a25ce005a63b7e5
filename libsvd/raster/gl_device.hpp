// OpenGL on a thread of its own, so that no caller's context is touched and any thread may draw.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "raster/tile.hpp"
#include "svd/error.hpp"

namespace svd::detail::raster {

// The side of the largest square, in pixels. A power of two that divides `tile_size`.
inline constexpr int largest_patch = 32;

// What OpenGL is given to draw: one segment's distance function over one square of pixels.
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

class GlDevice {
 public:
  // The device that this process shares for as long as anyone holds it. It starts in the
  // background, which takes about as long as reading a city's roads: so ask for it early.
  static std::shared_ptr<GlDevice> shared();

  GlDevice() = default;
  GlDevice(const GlDevice&) = delete;
  GlDevice& operator=(const GlDevice&) = delete;
  virtual ~GlDevice() = default;

  // Waits until the device has started. Throws Error, with the reason, if it could not.
  virtual std::string name() = 0;

  // For each pixel of a tile, the segment of the nearest patch over it, or `no_feature`.
  virtual std::vector<std::uint32_t> draw(const PatchStrips& strips, int width, int height) = 0;
};

// Stands in where there is no OpenGL to be had.
class AbsentDevice final : public GlDevice {
 public:
  explicit AbsentDevice(const char* reason) : reason_(reason) {}

  std::string name() override { throw Error(reason_); }
  std::vector<std::uint32_t> draw(const PatchStrips& /*strips*/, int /*width*/,
                                  int /*height*/) override {
    throw Error(reason_);
  }

 private:
  const char* reason_;
};

inline constexpr const char* built_without_opengl = "libsvd was built without OpenGL";

}  // namespace svd::detail::raster
