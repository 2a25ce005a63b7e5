// OpenGL on a thread of its own, so that no caller's context is touched and any thread may draw.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "raster/patch.hpp"
#include "svd/error.hpp"

namespace svd::detail::raster {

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

}  // namespace svd::detail::raster
