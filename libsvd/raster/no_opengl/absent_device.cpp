// Stands in for the OpenGL device when SVD_WITH_OPENGL is off.
#include "raster/gl_device.hpp"

namespace svd::detail::raster {

std::shared_ptr<GlDevice> GlDevice::shared() {
  return std::make_shared<AbsentDevice>(built_without_opengl);
}

}  // namespace svd::detail::raster
