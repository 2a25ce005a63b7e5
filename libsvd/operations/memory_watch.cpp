#include "operations/memory_watch.hpp"

#include <cpl_vsi.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "operations/job.hpp"

namespace svd::detail {
namespace {

// About the peaks measured on roads.
double usual_bytes_per_segment(const Job& job) {
  const std::string& name = job.definition().description.name;
  if (name == "raster" && !job.arguments().flag("exact")) return 150;
  return name == "cells" || name == "edges" || name == "service-area" ? 700 : 400;
}

// 0 if unknown. GDAL heeds ulimit, but not always a container's limit.
double usable_bytes() {
  auto bytes = static_cast<double>(CPLGetUsablePhysicalRAM());
  if (double limit = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> limit && limit > 0) {
    bytes = std::min(bytes, limit);
  }
  return bytes;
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
      usable_bytes_(usable_bytes()),
      bytes_per_segment_(usual_bytes_per_segment(job)),
      expected_features_(static_cast<double>(job.source().feature_count().value_or(0))) {}

void MemoryWatch::check(std::size_t features, std::size_t segments) {
  constexpr std::size_t fair_sample = 1000;
  if (usable_bytes_ == 0) return;  // Unknown.
  const double bytes = bytes_per_segment_ * static_cast<double>(segments);
  // Some data takes less than roads do, but not half as much.
  if (bytes > 2 * usable_bytes_) {
    throw Error(job_.source().name() + " would not fit in memory: its first " +
                std::to_string(segments) + " segments need " + shortfall(bytes));
  }
  const double times =
      features >= fair_sample ? expected_features_ / static_cast<double>(features) : 1;
  const double expected = bytes * std::max(times, 1.0);
  if (!has_warned_ && expected > usable_bytes_) {
    has_warned_ = true;
    job_.report().warn(job_.source().name() + " is unlikely to fit in memory: to judge by its " +
                       "first features, it needs " + shortfall(expected));
  }
}

std::string MemoryWatch::shortfall(double bytes) const {
  return "about " + size_text(bytes) + ", and there are " + size_text(usable_bytes_) +
         (can_be_tiled(job_) ? "; add -tile with a size, such as -tile 10km"
                             : "; read a part of it with -spat or -where");
}

bool can_be_tiled(const Job& job) {
  const std::string& name = job.definition().description.name;
  return name == "cells" || name == "edges" || name == "nearest" || name == "raster" ||
         (name == "service-area" && !job.arguments().has("facilities"));
}

}  // namespace svd::detail
