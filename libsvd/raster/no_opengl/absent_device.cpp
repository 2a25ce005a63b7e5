// Stands in for the OpenGL device when SVD_WITH_OPENGL is off.
#include "raster/gl_device.hpp"
#include "svd/error.hpp"

namespace svd::detail::raster {
namespace {

class AbsentDevice final : public GlDevice {
 public:
  std::string name() override { throw Error(reason); }
  std::vector<std::uint32_t> draw(const PatchStrips& /*strips*/, int /*width*/,
                                  int /*height*/) override {
    throw Error(reason);
  }

 private:
  static constexpr const char* reason = "libsvd was built without OpenGL";
};

}  // namespace

std::shared_ptr<GlDevice> GlDevice::shared() { return std::make_shared<AbsentDevice>(); }

}  // namespace svd::detail::raster
