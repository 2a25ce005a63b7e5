#include "job/memory_watch.hpp"

#include <algorithm>
#include <cmath>

#include "base/message.hpp"

namespace svd::detail {
namespace {

std::string size_text(double bytes) {
  constexpr double megabyte = 1e6;
  const bool is_large = bytes >= 1e4 * megabyte;
  return std::to_string(std::llround(bytes / (is_large ? 1e3 * megabyte : megabyte))) +
         (is_large ? " GB" : " MB");
}

}  // namespace

MemoryWatch::MemoryWatch(const Source& source, double usable_bytes, double bytes_per_segment,
                         bool can_be_tiled)
    : source_(source),
      can_be_tiled_(can_be_tiled),
      usable_bytes_(usable_bytes),
      bytes_per_segment_(bytes_per_segment),
      expected_features_(static_cast<double>(source.feature_count().value_or(0))) {}

void MemoryWatch::check(std::size_t features, std::size_t segments) {
  constexpr std::size_t fair_sample = 1000;
  if (usable_bytes_ == 0) return;
  const double bytes = bytes_per_segment_ * static_cast<double>(segments);
  // Some data takes less than roads do, but not half as much.
  if (bytes > 2 * usable_bytes_) {
    throw Error(source_.name() + " would not fit in memory: its first " + std::to_string(segments) +
                " segments need " + shortfall(bytes));
  }
  const double times =
      features >= fair_sample ? expected_features_ / static_cast<double>(features) : 1;
  const double expected = bytes * std::max(times, 1.0);
  if (!has_warned_ && expected > usable_bytes_) {
    has_warned_ = true;
    source_.diagnostics().warn(source_.name() + " is unlikely to fit in memory: to judge by its " +
                               "first features, it needs " + shortfall(expected));
  }
}

std::string MemoryWatch::shortfall(double bytes) const {
  return "about " + size_text(bytes) + ", and there are " + size_text(usable_bytes_) +
         (can_be_tiled_ ? "; add {tile} with a size, such as {tile=10km}"_msg
                        : "; read a part of it with {spat} or {where}"_msg);
}

}  // namespace svd::detail
