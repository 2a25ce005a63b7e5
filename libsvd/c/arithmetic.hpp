// The engine's error bounds hold for IEEE 754 doubles that round to nearest and underflow
// gradually. A host's process may have set other modes, and its C library may have a faulty fma.
#pragma once

#include <cfenv>

// MinGW's fesetenv leaves out the SSE unit, which is the one that computes with doubles.
#if defined(__MINGW32__) && defined(__SSE2__)
#include <xmmintrin.h>
#define SVD_SETS_SSE_MODES
#endif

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
  ~DefaultArithmetic() {
    std::fesetenv(&callers_);
#ifdef SVD_SETS_SSE_MODES
    _mm_setcsr(callers_sse_modes_);
#endif
  }

  // For after a callback, which may have loaded a library that changes the modes.
  static void reset() {
    std::fesetenv(FE_DFL_ENV);
#ifdef SVD_SETS_SSE_MODES
    _mm_setcsr(_MM_MASK_MASK);
#endif
  }

 private:
  std::fenv_t callers_{};
#ifdef SVD_SETS_SSE_MODES
  unsigned callers_sse_modes_ = _mm_getcsr();
#endif
};

// Throws Error, naming the fault, unless this thread's arithmetic is what the engine relies on.
void check_arithmetic();

}  // namespace svd::detail::c
