#include "shapes/centerline/smoothing.hpp"

#include <algorithm>
#include <cmath>

#include "base/vector2.hpp"
#include "diagram/geometry/sampling_limits.hpp"

namespace svd::detail::axes {
namespace {

// All in radii.
constexpr double blur = 0.8;  // The standard deviation of the bell curve.
constexpr double blur_reach = 2.5 * blur;
constexpr double point_spacing = 0.2;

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

// The distance to each point, counted in local radii. Averaging by this measure smooths a brook
// and an estuary each on its own scale, without a seam between them.
std::vector<double> radii_along(const Path& path) {
  std::vector<double> radii(path.size());
  for (std::size_t i = 1; i < path.size(); ++i) {
    const double width = path[i - 1].radius + path[i].radius;
    const double step = distance(path[i - 1].center, path[i].center);
    radii[i] = radii[i - 1] + (width > 0 ? 2 * step / width : blur_reach);
  }
  return radii;
}

// From a point of the path to the average of its surroundings.
Point pull_at(const Path& path, const std::vector<double>& radii, std::size_t point,
              bool is_lone_loop) {
  const double total = radii.back();
  const auto offset_of = [&](double other) {
    const auto offset = [&](double at) {
      return point_along(path, radii, at).center - path[point].center;
    };
    if (is_lone_loop) return offset(other - total * std::floor(other / total));
    // Past an end the path is mirrored through that end, which holds the end in place.
    if (other < 0) return offset(0) * 2 - offset(-other);
    return other > total ? offset(total) * 2 - offset(2 * total - other) : offset(other);
  };
  constexpr int taps = 16;
  const double reach = std::min(blur_reach, is_lone_loop ? total / 4 : total);
  Point sum;
  double weights = 1;
  for (int tap = 1; tap <= taps; ++tap) {
    const double fraction = static_cast<double>(tap) / taps;
    const double deviations = fraction * blur_reach / blur;
    const double weight = std::exp(-deviations * deviations / 2);
    const double away = fraction * reach;
    sum = sum + (offset_of(radii[point] - away) + offset_of(radii[point] + away)) * weight;
    weights += 2 * weight;
  }
  return sum * (1 / weights);
}

// No point moves more than `farthest` of its radius.
Path blurred(const Path& path, bool is_lone_loop, double farthest) {
  const std::vector<double> radii = radii_along(path);
  Path result;
  for (std::size_t i = 0; i + 1 < path.size(); ++i) {
    const Point pull = i > 0 || is_lone_loop ? pull_at(path, radii, i, is_lone_loop) : Point{};
    const double limit = farthest * path[i].radius;
    append(result, {path[i].center + (length(pull) > limit ? unit_vector(pull) * limit : pull),
                    path[i].radius});
  }
  append(result, is_lone_loop ? Circle{result.front()} : path.back());
  return simplified(result, default_relative_tolerance);
}

}  // namespace

Path smoothed(const Path& path, const BoundaryIndex& boundary, bool is_lone_loop) {
  const std::vector<double> distances = distances_along(path);
  Path even;
  for (const double along : stations(path, distances)) {
    append(even, point_along(path, distances, along));
  }
  if (even.size() < 3) return path;

  // Within its circle a point is safe. But an extended end or a straightened fork may be nearer to
  // a bank than its radius says, and then the line is smoothed less.
  const auto is_blocked = [&](const Circle& from, const Circle& to) {
    return boundary.blocks({from.center, to.center});
  };
  for (const double farthest : {0.7, 0.4, 0.2}) {
    Path result = blurred(even, is_lone_loop, farthest);
    if (std::adjacent_find(result.begin(), result.end(), is_blocked) == result.end()) return result;
  }
  return path;
}

}  // namespace svd::detail::axes
