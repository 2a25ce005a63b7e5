// Tells, while the source is still being read, that a whole run would not fit in memory.
#pragma once

#include <cstddef>
#include <string>

#include "job/source.hpp"

namespace svd::detail {

class MemoryWatch {
 public:
  // `usable_bytes` is 0 if unknown.
  MemoryWatch(const Source& source, double usable_bytes, double bytes_per_segment,
              bool can_be_tiled);

  // Throws Error once the segments read are too many. Before that, warns if the rest will be.
  void check(std::size_t features, std::size_t segments);

 private:
  [[nodiscard]] std::string shortfall(double bytes) const;

  const Source& source_;
  bool can_be_tiled_;
  double usable_bytes_;
  double bytes_per_segment_;
  double expected_features_;
  bool has_warned_ = false;
};

}  // namespace svd::detail
