// An OpenGL 3.3 core context with no window, made by EGL.
#pragma once

#include <functional>
#include <string>

namespace svd::detail::raster {

// Current, for its whole life, on the thread that made it. Its OpenGL objects end with it.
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
  bool try_display(void* display);
  void release();

  void* display_ = nullptr;
  void* context_ = nullptr;
  std::string device_name_;
};

}  // namespace svd::detail::raster
