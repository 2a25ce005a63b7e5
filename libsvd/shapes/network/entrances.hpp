// Finds the stretches of road that run near a polygon or a line.
#pragma once

#include "base/box_tree.hpp"
#include "shapes/network/roads.hpp"
#include "svd/polygon.hpp"

namespace svd::detail::network {

// A stretch of one road. It may be a single point.
struct Frontage {
  RoadPlace start;
  RoadPlace end;
};

class EntranceFinder {
 public:
  explicit EntranceFinder(std::span<const Road> roads);  // Which must outlive this.

  // All of the roads that give access and lie within `reach` of the shape's lines and polygons.
  [[nodiscard]] std::vector<Frontage> frontages_of(const Shape& shape, double reach) const;

 private:
  std::span<const Road> roads_;
  BoxTree tree_;
};

}  // namespace svd::detail::network
