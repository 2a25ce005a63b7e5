// Tells, while the source is still being read, that a whole run would not fit in memory.
#pragma once

#include <cstddef>
#include <string>

namespace svd::detail {

class Job;

class MemoryWatch {
 public:
  explicit MemoryWatch(Job& job);

  // Throws Error once the segments read are too many. Before that, warns if the rest will be.
  void check(std::size_t features, std::size_t segments);

 private:
  [[nodiscard]] std::string shortfall(double bytes) const;

  Job& job_;
  double usable_bytes_;
  double bytes_per_segment_;
  double expected_features_;
  bool has_warned_ = false;
};

// Whether -tile changes how the job is done.
bool can_be_tiled(const Job& job);

}  // namespace svd::detail
