// Telling a Progress callback, which may be empty, how far the work has come.
#pragma once

#include "svd/error.hpp"

namespace svd::detail {

// Throws Cancelled if the callback says to stop.
inline void tell_progress(const Progress& progress, double done) {
  if (progress && !progress(done)) throw Cancelled();
}

// For the stage that takes the work from one fraction to another.
inline Progress part_of(const Progress& progress, double from, double to) {
  return [=](double done) { return !progress || progress(from + (to - from) * done); };
}

}  // namespace svd::detail
