// What ogrsvd shows while it works: progress, and warnings that do not run into it.
#pragma once

#include <cstdint>
#include <string>

namespace svd::detail::cli {

enum class ProgressStyle : std::uint8_t {
  none,
  bar,    // Redrawn in place on standard error, and wiped at the end.
  ticks,  // GDAL's "0...10...20" on standard output.
};

class Console {
 public:
  Console(std::string label, ProgressStyle style);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console();

  void show(double done);
  void warn(const std::string& message);

 private:
  void wipe();

  std::string label_;
  ProgressStyle style_;
  int percent_ = -1;  // What is on show; -1 for nothing.
};

}  // namespace svd::detail::cli
