// Where data lies, in enough detail to centre a projection on it even across the antimeridian.
#pragma once

#include <array>
#include <bitset>
#include <span>
#include <vector>

#include "svd/geometry.hpp"
#include "svd/polygon.hpp"

namespace svd::detail {

// Files of the whole world often overshoot a pole by a rounding error.
inline constexpr double highest_latitude = 90.001;

// It does not depend on the order in which points are included.
class Footprint {
 public:
  Footprint() = default;
  explicit Footprint(const Shape& shape) { include(shape); }

  void include(std::span<const Point> points);  // Apart from one another.
  void include_line(std::span<const Point> line);
  void include(const Shape& shape);

  [[nodiscard]] const Box& box() const { return box_; }

  // The boxes of the points with x < 0 and of the rest: on a world map, the two sides of its edge.
  [[nodiscard]] const std::array<Box, 2>& halves() const { return halves_; }

  // Taking x as degrees of longitude, the narrowest box that holds everything. Its x may pass 180,
  // and its width is 360 if the data goes all the way round.
  [[nodiscard]] Box lon_lat_box() const;

 private:
  void include_point(Point point);

  Box box_;
  std::array<Box, 2> halves_;
  std::bitset<360> meridians_;  // The whole degrees of longitude that are occupied.
};

// The corners of `steps` by `steps` equal parts of a box, row by row. None if it is empty.
std::vector<Point> grid_over(const Box& box, int steps);

}  // namespace svd::detail
