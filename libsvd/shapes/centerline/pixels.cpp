#include "shapes/centerline/pixels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "base/vector2.hpp"

namespace svd::detail::axes {
namespace {

// Of a right angle, in radians, and of a whole number of pixels. Reprojection bends a grid a
// little.
constexpr double grid_slack = 0.05;
// The share of the sides that must lie on the grid.
constexpr double least_share_on_grid = 0.85;
// A cross or a building has right angles too, but not so many sides, nor so many steps of one size.
constexpr std::size_t least_sides = 20;
constexpr std::size_t least_steps = 8;
// Pixels of lon/lat are this much higher than wide at 70 degrees of latitude.
constexpr double most_aspect = 3;

// A side of the outline, from one right angle to the next.
struct GridSide {
  Point step;
  bool is_riser = false;  // The outline turns one way before it, and the other way after.
};

// Adds those of a ring, and returns how many sides it has in all.
std::size_t add_grid_sides(std::span<const Segment> ring, std::vector<GridSide>& found) {
  const auto is_in_line = [](Point a, Point b) {
    return std::abs(cross(a, b)) < grid_slack * dot(a, b);
  };
  std::vector<Point> steps;
  for (const Segment& side : ring) {
    if (steps.empty() || !is_in_line(steps.back(), side.to - side.from)) steps.emplace_back();
    steps.back() = steps.back() + (side.to - side.from);
  }
  const auto is_square = [](Point a, Point b) {
    return std::abs(dot(a, b)) < grid_slack * std::abs(cross(a, b));
  };
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Point before = steps[(i + steps.size() - 1) % steps.size()];
    const Point after = steps[(i + 1) % steps.size()];
    if (is_square(before, steps[i]) && is_square(steps[i], after)) {
      found.push_back({steps[i], dot(before, after) > 0});
    }
  }
  return steps.size();
}

}  // namespace

double pixel_size(const Outline& outline) {
  if (outline.segments().size() < least_sides) return 0;
  std::vector<GridSide> sides;
  std::size_t count = 0;
  for (std::size_t ring = 0; ring < outline.ring_count(); ++ring) {
    count += add_grid_sides(outline.ring(ring), sides);
  }
  const double needed = least_share_on_grid * static_cast<double>(count);
  if (count < least_sides || static_cast<double>(sides.size()) < needed) return 0;

  std::array<double, 2> shortest{infinity, infinity};  // Along each direction of the grid.
  const auto direction_of = [&](Point step) -> std::size_t {
    return std::abs(dot(step, sides[0].step)) > std::abs(cross(step, sides[0].step)) ? 0 : 1;
  };
  for (const GridSide& side : sides) {
    double& least = shortest[direction_of(side.step)];
    least = std::min(least, length(side.step));
  }
  const double smaller = std::min(shortest[0], shortest[1]);
  const double larger = std::max(shortest[0], shortest[1]);
  const auto is_whole = [](double pixels) {
    return std::abs(pixels - std::round(pixels)) < grid_slack * std::sqrt(pixels);
  };
  std::size_t on_grid = 0;
  std::size_t steps = 0;
  for (const GridSide& side : sides) {
    const double pixels = length(side.step) / shortest[direction_of(side.step)];
    // On a gentle slope, no side along it is as short as a pixel.
    on_grid += is_whole(pixels) || is_whole(length(side.step) / smaller) ? 1U : 0U;
    const bool is_short = length(side.step) < most_aspect * smaller;
    steps += side.is_riser && is_short && pixels < 1 + grid_slack ? 1U : 0U;
  }
  if (static_cast<double>(on_grid) < needed || steps < least_steps) return 0;
  return larger < most_aspect * smaller ? larger : smaller;
}

}  // namespace svd::detail::axes
