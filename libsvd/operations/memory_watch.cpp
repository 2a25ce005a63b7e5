#include "operations/memory_watch.hpp"

#include <cpl_vsi.h>

#include <cmath>

#include "operations/job.hpp"

namespace svd::detail {
namespace {

// Somewhat under the peaks measured on roads, so that no run is refused that would have fitted.
double least_bytes_per_segment(const Job& job) {
  const bool has_no_diagram =
      job.definition().description.name == "raster" && !job.arguments().flag("exact");
  return has_no_diagram ? 80 : 250;
}

std::string size_text(double bytes) {
  constexpr double megabyte = 1e6;
  const bool is_large = bytes >= 1e4 * megabyte;
  return std::to_string(std::llround(bytes / (is_large ? 1e3 * megabyte : megabyte))) +
         (is_large ? " GB" : " MB");
}

}  // namespace

MemoryWatch::MemoryWatch(Job& job)
    : job_(job),
      usable_bytes_(static_cast<double>(CPLGetUsablePhysicalRAM())),
      bytes_per_segment_(least_bytes_per_segment(job)),
      expected_features_(static_cast<double>(job.source().feature_count().value_or(0))) {}

void MemoryWatch::check(std::size_t features, std::size_t segments) {
  constexpr std::size_t fair_sample = 1000;
  if (usable_bytes_ == 0) return;  // Unknown.
  const double bytes = bytes_per_segment_ * static_cast<double>(segments);
  if (bytes > usable_bytes_) {
    throw Error(job_.source().name() + " would not fit in memory: its first " +
                std::to_string(segments) + " segments need " + shortfall(bytes));
  }
  const double expected = bytes * expected_features_ / static_cast<double>(features);
  if (!has_warned_ && features >= fair_sample && expected > usable_bytes_) {
    has_warned_ = true;
    job_.report().warn(job_.source().name() + " is unlikely to fit in memory: to judge by its " +
                       "first features, it needs " + shortfall(expected));
  }
}

std::string MemoryWatch::shortfall(double bytes) const {
  return "at least " + size_text(bytes) + ", and there are " + size_text(usable_bytes_) +
         (can_be_tiled(job_) ? "; add -tile with a size, such as -tile 10km"
                             : "; read a part of it with -spat or -where");
}

bool can_be_tiled(const Job& job) {
  const std::string& name = job.definition().description.name;
  return name == "cells" || name == "edges" || name == "nearest" || name == "raster" ||
         (name == "service-area" && !job.arguments().has("facilities"));
}

}  // namespace svd::detail
