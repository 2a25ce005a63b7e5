// The M or Z values that a Shape leaves out.
#pragma once

#include <cstdint>

#include "svd/geometry.hpp"

namespace svd::detail {

// A third value that the vertices of lines and rings may have.
enum class Ordinate : std::uint8_t { none, m, z };

struct VertexValue {
  Point point;
  double value = 0;
};

}  // namespace svd::detail
