#include "shapes/centerline/straighten.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <utility>

#include "base/vector2.hpp"

namespace svd::detail::axes {
namespace {

// Angles are in radians.
constexpr double least_kink = 0.15;
constexpr double straight_bend = 0.02;

double turn_between(Point a, Point b) { return std::abs(std::atan2(cross(a, b), dot(a, b))); }

// A stretch of a path, as distances along it, and the way that it should take instead.
struct Shortcut {
  double start = 0;
  double kink = 0;
  double end = 0;
  Point from;
  Point via;
  Point to;

  [[nodiscard]] Point place(double along) const {
    return along < kink ? from + (via - from) * ((along - start) / (kink - start))
                        : via + (to - via) * ((along - kink) / (end - kink));
  }
};

std::optional<Shortcut> shortcut_at(const Path& path, const std::vector<double>& distances,
                                    std::size_t point, double turn) {
  const double kink = distances[point];
  const double radius = path[point].radius;
  if (kink - radius <= 0 || kink + radius >= distances.back() || kink + radius / 4 == kink) {
    return std::nullopt;
  }
  const auto at = [&](double radii) {
    return point_along(path, distances, kink + radii * radius).center;
  };
  Shortcut shortcut{kink - radius, kink, kink + radius, at(-1), {}, at(1)};
  const Point chord = shortcut.to - shortcut.from;
  const Point arriving = shortcut.from - at(-1.5);
  const Point leaving = at(1.5) - shortcut.to;
  if (std::max(turn_between(arriving, chord), turn_between(chord, leaving)) < turn / 4) {
    shortcut.via = shortcut.from + chord * 0.5;
  } else if (turn_between(at(-1.5) - at(-2), arriving) < straight_bend &&
             turn_between(leaving, at(2) - at(1.5)) < straight_bend &&
             cross(arriving, leaving) != 0) {
    shortcut.via = shortcut.from + arriving * (cross(chord, leaving) / cross(arriving, leaving));
  } else {
    return std::nullopt;
  }
  if (distance(shortcut.via, path[point].center) > radius / 2) return std::nullopt;
  return shortcut;
}

// The points at which a path turns sharply, sharpest first, each after its turn.
std::vector<std::pair<double, std::size_t>> kinks_of(const Path& path) {
  std::vector<std::pair<double, std::size_t>> kinks;
  for (std::size_t i = 1; i + 1 < path.size(); ++i) {
    const double turn =
        turn_between(path[i].center - path[i - 1].center, path[i + 1].center - path[i].center);
    if (turn > least_kink) kinks.emplace_back(turn, i);
  }
  std::sort(kinks.rbegin(), kinks.rend());
  return kinks;
}

}  // namespace

void move_seam(Path& loop) {
  std::size_t longest = 1;
  const auto step = [&](std::size_t i) { return distance(loop[i - 1].center, loop[i].center); };
  for (std::size_t i = 2; i < loop.size(); ++i) {
    if (step(i) > step(longest)) longest = i;
  }
  Path moved{between(loop[longest - 1], loop[longest], 0.5)};
  for (std::size_t i = 0; i < loop.size(); ++i) append(moved, loop[(longest + i) % loop.size()]);
  append(moved, Circle{moved.front()});
  loop = std::move(moved);
}

void straighten(Path& path, const BoundaryIndex& boundary) {
  const std::vector<double> distances = distances_along(path);
  std::map<double, Shortcut> shortcuts;  // By their ends. They do not overlap.
  for (const auto& [turn, point] : kinks_of(path)) {
    const std::optional<Shortcut> shortcut = shortcut_at(path, distances, point, turn);
    if (!shortcut) continue;
    const auto next = shortcuts.lower_bound(shortcut->start);
    if ((next == shortcuts.end() || next->second.start > shortcut->end) &&
        !boundary.blocks({shortcut->from, shortcut->via}) &&
        !boundary.blocks({shortcut->via, shortcut->to})) {
      shortcuts.emplace(shortcut->end, *shortcut);
    }
  }

  Path result;
  std::size_t point = 0;
  for (const auto& [end, shortcut] : shortcuts) {
    for (; distances[point] <= shortcut.start; ++point) append(result, path[point]);
    append(result, point_along(path, distances, shortcut.start));
    for (; distances[point] < end; ++point) {
      append(result, {shortcut.place(distances[point]), path[point].radius});
    }
    append(result, point_along(path, distances, end));
  }
  for (; point < path.size(); ++point) append(result, path[point]);
  path = std::move(result);
}

}  // namespace svd::detail::axes
