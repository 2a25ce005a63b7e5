// The engine's error bounds hold for IEEE 754 doubles that round to nearest and underflow
// gradually. A host's process may have set other modes, and its C library may have a faulty fma.
#pragma once

#include <cfenv>

namespace svd::detail::c {

// While it lives, this thread computes with the default modes. oneTBB gives them to its workers.
class DefaultArithmetic {
 public:
  DefaultArithmetic() {
    std::fegetenv(&callers_);
    reset();
  }
  DefaultArithmetic(const DefaultArithmetic&) = delete;
  DefaultArithmetic& operator=(const DefaultArithmetic&) = delete;
  ~DefaultArithmetic() { std::fesetenv(&callers_); }

  // For after a callback, which may have loaded a library that changes the modes.
  static void reset() { std::fesetenv(FE_DFL_ENV); }

 private:
  std::fenv_t callers_{};
};

// Throws Error, naming the fault, unless this thread's arithmetic is what the engine relies on.
void check_arithmetic();

}  // namespace svd::detail::c
