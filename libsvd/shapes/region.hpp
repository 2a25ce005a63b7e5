// An area to clip to: a box, or any polygons.
#pragma once

#include <memory>
#include <vector>

#include "shapes/polygon.hpp"
#include "svd/geometry.hpp"

namespace svd::detail {

class Region {
 public:
  explicit Region(const Box& box);
  // They may be invalid, and may touch or overlap: the region is their union.
  explicit Region(const MultiPolygon& polygons);
};

}  // namespace svd::detail
