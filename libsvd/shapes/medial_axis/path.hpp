// Measuring and cutting a line whose every point carries the radius of its inscribed circle.
#pragma once

#include <limits>
#include <vector>

#include "svd/edge.hpp"

namespace svd::detail::axes {

// Adds a point, unless it is where the path already ends.
void append(Path& path, const Circle& circle);

Path reversed(Path path);
Circle between(const Circle& from, const Circle& to, double fraction);
double length_of(const Path& path);

// The distance from the start to each point.
std::vector<double> distances_along(const Path& path);

// The point at a distance from the start, which is clamped to the path.
Circle point_along(const Path& path, const std::vector<double>& distances, double along);

// The stretch between two distances from the start.
Path stretch_of(const Path& path, const std::vector<double>& distances, double from, double to);

// The point of a path that is nearest to another, and its distance from the start.
struct Station {
  Circle circle;
  double along = 0;
};
Station nearest_station(const Path& path, Point point);

// Drops points while place and radius stay right to within `fraction` of the radius.
Path simplified(const Path& path, double fraction);

// The length of some paths, and the diameters of their circles.
class Widths {
 public:
  void include(const Path& path);
  void include(const Widths& other);

  // For the same lines drawn with fewer points: the widths stay as they are.
  void set_length(double length);

  [[nodiscard]] bool is_empty() const { return least_ > greatest_; }
  [[nodiscard]] double length() const { return length_; }
  [[nodiscard]] double least() const { return least_; }
  [[nodiscard]] double mean() const;  // Weighted by length.
  [[nodiscard]] double greatest() const { return greatest_; }

 private:
  double length_ = 0;
  double area_ = 0;
  double least_ = std::numeric_limits<double>::infinity();
  double greatest_ = 0;
};

}  // namespace svd::detail::axes
