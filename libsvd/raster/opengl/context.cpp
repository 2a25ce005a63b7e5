#include "raster/opengl/context.hpp"

#include <dlfcn.h>
#include <epoxy/egl.h>
#include <epoxy/gl.h>

#include <array>
#include <vector>

#include "svd/error.hpp"

namespace svd::detail::raster {
namespace {

// libepoxy aborts the process when a library that it wants is missing, so look first.
bool can_load(const char* library) { return dlopen(library, RTLD_LAZY | RTLD_LOCAL) != nullptr; }

bool has_client_extension(const char* name) {
  return epoxy_has_egl_extension(EGL_NO_DISPLAY, name);
}

// The best first: each GPU, then Mesa's own choice, then each software renderer.
std::vector<EGLDisplay> displays_to_try() {
  std::vector<EGLDisplay> displays;
  std::vector<EGLDisplay> software;
  if (has_client_extension("EGL_EXT_platform_device") &&
      has_client_extension("EGL_EXT_device_base")) {
    std::array<EGLDeviceEXT, 32> devices{};
    EGLint count = 0;
    eglQueryDevicesEXT(devices.size(), devices.data(), &count);
    for (std::size_t i = 0; i < static_cast<std::size_t>(count); ++i) {
      const bool is_software = epoxy_extension_in_string(
          eglQueryDeviceStringEXT(devices[i], EGL_EXTENSIONS), "EGL_MESA_device_software");
      (is_software ? software : displays)
          .push_back(eglGetPlatformDisplayEXT(EGL_PLATFORM_DEVICE_EXT, devices[i], nullptr));
    }
  }
  if (has_client_extension("EGL_MESA_platform_surfaceless")) {
    displays.push_back(eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr));
  }
  displays.insert(displays.end(), software.begin(), software.end());
  return displays;
}

// Nothing is drawn on a surface, so any will do. Not every driver accepts none.
EGLConfig config_of(EGLDisplay display) {
  constexpr std::array<EGLint, 5> wanted{EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_SURFACE_TYPE, 0,
                                         EGL_NONE};
  EGLConfig config = EGL_NO_CONFIG_KHR;
  EGLint count = 0;
  eglChooseConfig(display, wanted.data(), &config, 1, &count);
  return count > 0 ? config : EGL_NO_CONFIG_KHR;
}

}  // namespace

GlContext::GlContext(const std::function<void()>& set_up) {
  if (!can_load("libEGL.so.1") || !epoxy_has_egl()) throw Error("libEGL is not installed");
  if (!can_load("libGL.so.1") && !can_load("libOpenGL.so.0")) throw Error("libGL is not installed");
  std::string fault = "EGL has no device with OpenGL 3.3";
  for (EGLDisplay display : displays_to_try()) {
    if (!try_display(display)) continue;
    device_name_ = reinterpret_cast<const char*>(glGetString(GL_RENDERER));
    try {
      set_up();
      return;
    } catch (const Error& error) {
      fault = device_name_ + ": " + error.what();
      release();
    }
  }
  throw Error(fault);
}

bool GlContext::try_display(void* display) {
  if (display == EGL_NO_DISPLAY || eglInitialize(display, nullptr, nullptr) == EGL_FALSE ||
      eglBindAPI(EGL_OPENGL_API) == EGL_FALSE) {
    return false;
  }
  constexpr std::array<EGLint, 7> version{EGL_CONTEXT_MAJOR_VERSION,
                                          3,
                                          EGL_CONTEXT_MINOR_VERSION,
                                          3,
                                          EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                          EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                                          EGL_NONE};
  EGLContext context =
      eglCreateContext(display, config_of(display), EGL_NO_CONTEXT, version.data());
  if (context == EGL_NO_CONTEXT) return false;
  if (eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context) == EGL_FALSE) {
    eglDestroyContext(display, context);
    return false;
  }
  display_ = display;
  context_ = context;
  return true;
}

GlContext::~GlContext() { release(); }

// The display is never terminated: EGL gives the host program the very same one.
void GlContext::release() {
  eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglDestroyContext(display_, context_);
  eglReleaseThread();
}

}  // namespace svd::detail::raster
