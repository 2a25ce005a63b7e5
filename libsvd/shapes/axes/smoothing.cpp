#include "shapes/axes/smoothing.hpp"

#include <algorithm>
#include <cmath>

#include "diagram/plane.hpp"

namespace svd::detail::axes {
namespace {

// All in radii.
constexpr double blur =
    0.9;  // The standard deviation of the bell curve that points are averaged by.
constexpr double blur_reach = 2.5 * blur;
constexpr double point_spacing = 0.2;
constexpr double farthest_move = 0.5;

// Distances along a path, close together wherever it may come to bend. The middle of a long
// straight gets none, so a hairline polygon costs no more than a wide one.
std::vector<double> stations(const Path& path, const std::vector<double>& distances) {
  constexpr int most_steps = static_cast<int>(blur_reach / point_spacing) + 2;
  std::vector<double> wanted;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const double half = (distances[i] - distances[i - 1]) / 2;
    for (int step = 0; step < most_steps; ++step) {
      const double after_start = step * point_spacing * path[i - 1].radius;
      const double before_end = step * point_spacing * path[i].radius;
      if (after_start <= half) wanted.push_back(distances[i - 1] + after_start);
      if (before_end <= half) wanted.push_back(distances[i] - before_end);
    }
  }
  std::sort(wanted.begin(), wanted.end());
  std::vector<double> kept{0};
  for (const double along : wanted) {
    const double gap = point_spacing / 2 * point_along(path, distances, along).radius;
    if (along - kept.back() > gap && distances.back() - along > gap) kept.push_back(along);
  }
  kept.push_back(distances.back());
  return kept;
}

// How far the average of its surroundings lies from a point of the path.
Point pull_at(const Path& path, const std::vector<double>& distances, double along,
              bool is_lone_loop) {
  const double total = distances.back();
  const Circle here = point_along(path, distances, along);
  const auto offset_of = [&](double other) {
    const auto offset = [&](double at) {
      return point_along(path, distances, at).center - here.center;
    };
    if (is_lone_loop) return offset(other - total * std::floor(other / total));
    // Past an end the path is mirrored through that end, which holds the end in place.
    if (other < 0) return offset(0) * 2 - offset(-other);
    return other > total ? offset(total) * 2 - offset(2 * total - other) : offset(other);
  };
  constexpr int taps = 12;
  const double reach = std::min(blur_reach * here.radius, is_lone_loop ? total / 4 : total);
  Point sum;
  double weights = 1;
  for (int tap = 1; tap <= taps; ++tap) {
    const double share = static_cast<double>(tap) / taps;
    const double deviations = share * blur_reach / blur;
    const double weight = std::exp(-deviations * deviations / 2);
    sum = sum + (offset_of(along - share * reach) + offset_of(along + share * reach)) * weight;
    weights += 2 * weight;
  }
  const Point pull = sum * (1 / weights);
  const double limit = farthest_move * here.radius;
  return length(pull) > limit ? unit_vector(pull) * limit : pull;
}

}  // namespace

Path smoothed(const Path& path, const Banks& banks, bool is_lone_loop) {
  const std::vector<double> distances = distances_along(path);
  const std::vector<double> places = stations(path, distances);
  std::vector<Circle> moved;
  for (const double along : places) {
    Circle& circle = moved.emplace_back(point_along(path, distances, along));
    if (is_lone_loop || (along > 0 && along < distances.back())) {
      circle.center = circle.center + pull_at(path, distances, along, is_lone_loop);
    }
  }
  if (is_lone_loop) moved.back() = moved.front();

  // Within its circle a point is safe. But an extended end or a straightened fork may be nearer to
  // a bank than its radius says, and if a bank is in the way there, the line is left as it was.
  Path result;
  for (const Circle& circle : moved) append(result, circle);
  result = simplified(result, 1e-3);
  for (std::size_t i = 1; i < result.size(); ++i) {
    if (banks.block({result[i - 1].center, result[i].center})) return path;
  }
  return result;
}

}  // namespace svd::detail::axes
