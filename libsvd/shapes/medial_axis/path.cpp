#include "shapes/medial_axis/path.hpp"

#include <algorithm>
#include <cmath>

#include "base/vector2.hpp"

namespace svd::detail::axes {
namespace {

// How far a circle is from the one that a chord would put in its place.
double departure(const Circle& from, const Circle& to, const Circle& circle) {
  const Point step = to.center - from.center;
  const double square = dot(step, step);
  const double fraction = square > 0 ? dot(circle.center - from.center, step) / square : 0;
  const Circle on_chord = between(from, to, std::clamp(fraction, 0.0, 1.0));
  return std::max(distance(on_chord.center, circle.center),
                  std::abs(on_chord.radius - circle.radius));
}

}  // namespace

void append(Path& path, const Circle& circle) {
  if (path.empty() || path.back().center != circle.center) path.push_back(circle);
}

Path reversed(Path path) {
  std::reverse(path.begin(), path.end());
  return path;
}

Circle between(const Circle& from, const Circle& to, double fraction) {
  if (fraction >= 1) return to;
  return {from.center + (to.center - from.center) * fraction,
          from.radius + (to.radius - from.radius) * fraction};
}

double length_of(const Path& path) {
  double sum = 0;
  for (std::size_t i = 1; i < path.size(); ++i) sum += distance(path[i - 1].center, path[i].center);
  return sum;
}

std::vector<double> distances_along(const Path& path) {
  std::vector<double> distances(path.size());
  for (std::size_t i = 1; i < path.size(); ++i) {
    distances[i] = distances[i - 1] + distance(path[i - 1].center, path[i].center);
  }
  return distances;
}

Circle point_along(const Path& path, const std::vector<double>& distances, double along) {
  if (along <= 0) return path.front();
  if (along >= distances.back()) return path.back();
  const auto after = static_cast<std::size_t>(
      std::upper_bound(distances.begin(), distances.end(), along) - distances.begin());
  const double start = distances[after - 1];
  return between(path[after - 1], path[after], (along - start) / (distances[after] - start));
}

Path stretch_of(const Path& path, const std::vector<double>& distances, double from, double to) {
  Path stretch{point_along(path, distances, from)};
  for (auto i = static_cast<std::size_t>(
           std::upper_bound(distances.begin(), distances.end(), from) - distances.begin());
       i < path.size() && distances[i] < to; ++i) {
    append(stretch, path[i]);
  }
  append(stretch, point_along(path, distances, to));
  return stretch;
}

Station nearest_station(const Path& path, Point point) {
  Station best{path.front(), 0};
  double least = distance(best.circle.center, point);
  double along = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const Segment step{path[i - 1].center, path[i].center};
    const double size = distance(step.from, step.to);
    const Point foot = nearest_point(step, point);
    if (const double gap = distance(foot, point); gap < least) {
      const double part = distance(step.from, foot);
      best = {{foot, between(path[i - 1], path[i], part / size).radius}, along + part};
      least = gap;
    }
    along += size;
  }
  return best;
}

// Douglas and Peucker's method, with a tolerance for each point.
Path simplified(const Path& path, double fraction) {
  Path kept{path.front()};
  std::size_t from = 0;
  std::vector<std::size_t> targets{path.size() - 1};
  while (!targets.empty()) {
    const std::size_t to = targets.back();
    std::size_t worst = to;
    double worst_excess = 0;
    for (std::size_t i = from + 1; i < to; ++i) {
      const double excess = departure(path[from], path[to], path[i]) - fraction * path[i].radius;
      if (excess > worst_excess) {
        worst = i;
        worst_excess = excess;
      }
    }
    if (worst == to) {
      kept.push_back(path[to]);
      from = to;
      targets.pop_back();
    } else {
      targets.push_back(worst);
    }
  }
  return kept;
}

void Widths::include(const Path& path) {
  for (std::size_t i = 0; i < path.size(); ++i) {
    least_ = std::min(least_, 2 * path[i].radius);
    greatest_ = std::max(greatest_, 2 * path[i].radius);
    if (i == 0) continue;
    const double step = distance(path[i - 1].center, path[i].center);
    length_ += step;
    area_ += step * (path[i - 1].radius + path[i].radius);
  }
}

void Widths::include(const Widths& other) {
  length_ += other.length_;
  area_ += other.area_;
  least_ = std::min(least_, other.least_);
  greatest_ = std::max(greatest_, other.greatest_);
}

void Widths::set_length(double length) {
  area_ = mean() * length;
  length_ = length;
}

double Widths::mean() const {
  return length_ > 0 ? std::clamp(area_ / length_, least_, greatest_) : greatest_;
}

}  // namespace svd::detail::axes
