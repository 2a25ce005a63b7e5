#include <dlfcn.h>
#include <epoxy/egl.h>
#include <epoxy/gl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "raster/gl_device.hpp"
#include "raster/opengl/canvas.hpp"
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

// An OpenGL 3.3 core context with no window, made by EGL. It is current, for its whole life, on the
// thread that made it. Its OpenGL objects end with it.
class GlContext {
 public:
  // Takes a GPU if one works, and otherwise a software renderer. Throws Error if neither does.
  // `set_up` is called with each in turn current, and throws Error to have the next one tried.
  explicit GlContext(const std::function<void()>& set_up);
  GlContext(const GlContext&) = delete;
  GlContext& operator=(const GlContext&) = delete;
  ~GlContext();

  [[nodiscard]] const std::string& device_name() const { return device_name_; }

 private:
  bool try_display(EGLDisplay display);
  void release();

  EGLDisplay display_ = nullptr;
  EGLContext context_ = nullptr;
  std::string device_name_;
};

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

bool GlContext::try_display(EGLDisplay display) {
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

class ThreadedDevice final : public GlDevice {
 public:
  ThreadedDevice() : thread_([this](const std::stop_token& stop) { serve(stop); }) {
    started_ = submit([this] { context_.emplace([this] { canvas_.emplace(); }); });
  }

  // A forked child has the object, but not its thread.
  [[nodiscard]] bool is_inherited() const { return process_ != getpid(); }

  std::string name() override {
    std::string name;
    run([&] { name = context_.value().device_name(); });
    return name;
  }

  std::vector<std::uint32_t> draw(const PatchStrips& strips, int width, int height) override {
    std::vector<std::uint32_t> segments;
    run([&] { segments = canvas_.value().draw(strips, width, height); });
    return segments;
  }

 private:
  void run(const std::function<void()>& work) {
    if (is_inherited()) throw Error("a renderer cannot be used after a fork; make a new one");
    std::shared_future<void>(started_).get();
    submit(work).get();
  }

  std::future<void> submit(const std::function<void()>& work) {
    const std::scoped_lock lock(mutex_);
    wake_.notify_one();
    return tasks_.emplace_back(work).get_future();
  }

  void serve(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (wake_.wait(lock, stop, [&] { return !tasks_.empty(); }) && !stop.stop_requested()) {
      std::packaged_task<void()> task = std::move(tasks_.front());
      tasks_.pop_front();
      lock.unlock();
      task();
      lock.lock();
    }
    context_.reset();
  }

  pid_t process_ = getpid();
  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::deque<std::packaged_task<void()>> tasks_;
  std::shared_future<void> started_;
  std::optional<GlContext> context_;
  std::optional<GlCanvas> canvas_;
  std::jthread thread_;  // Last, as it starts at once and must end first.
};

}  // namespace

std::shared_ptr<GlDevice> GlDevice::shared() {
  // A forked child has the driver's state but not its threads, and would wait for them for ever.
  static std::atomic<pid_t> first_user = 0;
  if (pid_t user = 0; !first_user.compare_exchange_strong(user, getpid()) && user != getpid()) {
    return std::make_shared<AbsentDevice>("OpenGL was started before this process was forked");
  }
  static std::mutex mutex;
  static std::weak_ptr<ThreadedDevice> held;
  const std::scoped_lock lock(mutex);
  std::shared_ptr<ThreadedDevice> device = held.lock();
  if (!device) {
    const auto release = [](ThreadedDevice* old) {
      if (!old->is_inherited()) delete old;  // Joining a thread that is not there would hang.
    };
    device = std::shared_ptr<ThreadedDevice>(new ThreadedDevice, release);
    held = device;
  }
  return device;
}

}  // namespace svd::detail::raster
