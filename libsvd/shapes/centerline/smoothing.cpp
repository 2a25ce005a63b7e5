#include "shapes/centerline/smoothing.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/vector2.hpp"
#include "diagram/geometry/sampling_limits.hpp"

namespace svd::detail::axes {
namespace {

// All in radii.
constexpr double blur = 0.8;  // The standard deviation of the bell curve.
constexpr double blur_reach = 2.5 * blur;
constexpr double point_spacing = 0.2;

// What a path is smoothed for: to be shapely on the scale of its width, or to lose the steps of a
// raster and keep its course.
struct Filter {
  double pixel = 0;  // 0 for the first.

  // What takes the place of the radius in the constants above.
  [[nodiscard]] double scale(double radius) const {
    constexpr double least_pixels = 2;  // Any less leaves the steps of a diagonal.
    constexpr double most_pixels = 8;   // A wide channel's axis hardly shows the steps.
    return pixel > 0 ? std::clamp(radius, least_pixels * pixel, most_pixels * pixel) : radius;
  }

  // Twice a narrow bell curve less a wide one does not pull a bend inwards.
  [[nodiscard]] double weight(double deviations) const {
    const double bell = std::exp(-deviations * deviations / 2);
    return pixel > 0 ? 2 * std::numbers::sqrt2 * bell * bell - bell : bell;
  }
};

// Distances along a path, close together wherever it may come to bend. The middle of a long
// straight gets none, so a hairline polygon costs no more than a wide one.
std::vector<double> stations(const Path& path, const std::vector<double>& distances,
                             Filter filter) {
  constexpr int most_steps = static_cast<int>(blur_reach / point_spacing) + 2;
  std::vector<double> wanted;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const double half = (distances[i] - distances[i - 1]) / 2;
    for (int step = 0; step < most_steps; ++step) {
      const double after_start = step * point_spacing * filter.scale(path[i - 1].radius);
      const double before_end = step * point_spacing * filter.scale(path[i].radius);
      if (after_start <= half) wanted.push_back(distances[i - 1] + after_start);
      if (before_end <= half) wanted.push_back(distances[i] - before_end);
    }
  }
  std::sort(wanted.begin(), wanted.end());
  std::vector<double> kept{0};
  for (const double along : wanted) {
    const double gap = point_spacing / 2 * filter.scale(point_along(path, distances, along).radius);
    if (along - kept.back() > gap && distances.back() - along > gap) kept.push_back(along);
  }
  kept.push_back(distances.back());
  return kept;
}

// The distance to each point, counted in local radii. Averaging by this measure smooths a brook
// and an estuary each on its own scale, without a seam between them.
std::vector<double> radii_along(const Path& path, Filter filter) {
  std::vector<double> radii(path.size());
  for (std::size_t i = 1; i < path.size(); ++i) {
    const double width = filter.scale(path[i - 1].radius) + filter.scale(path[i].radius);
    const double step = distance(path[i - 1].center, path[i].center);
    radii[i] = radii[i - 1] + (width > 0 ? 2 * step / width : blur_reach);
  }
  return radii;
}

// From a point of the path to the average of its surroundings.
Point pull_at(const Path& path, const std::vector<double>& radii, std::size_t point,
              bool is_lone_loop, Filter filter) {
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
  double weights = filter.weight(0);
  for (int tap = 1; tap <= taps; ++tap) {
    const double fraction = static_cast<double>(tap) / taps;
    const double weight = filter.weight(fraction * blur_reach / blur);
    const double away = fraction * reach;
    sum = sum + (offset_of(radii[point] - away) + offset_of(radii[point] + away)) * weight;
    weights += 2 * weight;
  }
  return sum * (1 / weights);
}

Path filtered(const Path& path, const BoundaryIndex& boundary, bool is_lone_loop, Filter filter) {
  const std::vector<double> distances = distances_along(path);
  Path even;
  for (const double along : stations(path, distances, filter)) {
    append(even, point_along(path, distances, along));
  }
  if (even.size() < 3) return path;

  const std::vector<double> radii = radii_along(even, filter);
  std::vector<Point> pulls(even.size());
  for (std::size_t i = is_lone_loop ? 0 : 1; i + 1 < even.size(); ++i) {
    pulls[i] = pull_at(even, radii, i, is_lone_loop, filter);
  }
  // How far a point may move, in radii. Within its circle it is safe. But an extended end or a
  // redrawn junction may be nearer to a bank than its radius says, and is then smoothed less.
  for (const double farthest : {0.7, 0.4, 0.2}) {
    Path result;
    for (std::size_t i = 0; i + 1 < even.size(); ++i) {
      const double limit = farthest * even[i].radius;
      const Point pull = length(pulls[i]) > limit ? unit_vector(pulls[i]) * limit : pulls[i];
      append(result, {even[i].center + pull, even[i].radius});
    }
    append(result, is_lone_loop ? Circle{result.front()} : even.back());
    result = simplified(result, default_relative_tolerance);
    if (result.size() > 1 && !boundary.blocks_path(result)) return result;
  }
  return path;
}

}  // namespace

Path smoothed(const Path& path, const BoundaryIndex& boundary, bool is_lone_loop) {
  return filtered(path, boundary, is_lone_loop, {});
}

Path without_steps(const Path& path, const BoundaryIndex& boundary, bool is_lone_loop,
                   double pixel) {
  return filtered(path, boundary, is_lone_loop, {pixel});
}

}  // namespace svd::detail::axes
