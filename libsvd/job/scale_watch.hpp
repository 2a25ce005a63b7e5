// Refuses, while the source is still being read, data or a tolerance far too small to work with.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "svd/polygon.hpp"

namespace svd::detail {

class ScaleWatch {
 public:
  struct Options {
    std::string source;                 // Its name.
    std::int64_t features = 0;          // 0 if unknown.
    std::optional<double> tolerance{};  // In the source's units, if curves are to be drawn.
    bool are_polygons_apart = false;    // Each has a diagram of its own.
  };

  explicit ScaleWatch(Options options) : options_(std::move(options)) {}

  void restart() { *this = ScaleWatch(options_); }
  void add(const Shape& shape);  // Throws UsageError or InputError.
  void finish() const;           // Throws InputError.

  [[nodiscard]] const Box& bounds() const { return bounds_; }

 private:
  void check_size(const Box& box, const char* subject) const;
  void check_tolerance() const;

  Options options_;
  Box bounds_;
  double features_ = 0;
  double segments_ = 0;
  double curve_vertices_ = 0;
};

}  // namespace svd::detail
