#include "shapes/centerline/bays.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/vector2.hpp"
#include "shapes/centerline/gates.hpp"

namespace svd::detail::axes {
namespace {

// These are in radii of the road.
constexpr double least_road_length = 2;  // On both sides. A natural river is seldom so steady.
constexpr double longest_bay = 50;       // A turning lane of 150 m.
constexpr double widest_bay = 3.5;       // Anything wider is a square or a pool, with a middle.
constexpr double same_width = 0.05;

// The old stretch's widths, spread along a new course.
Path with_widths_of(const Path& old, const Path& course) {
  constexpr double width_slack = 0.01;
  const MeasuredPath fresh(course);
  std::vector<std::pair<double, double>> widths;  // Each after its distance along the course.
  for (const Circle& circle : old) {
    widths.emplace_back(nearest_station(course, circle.center).along, circle.radius);
  }
  for (std::size_t i = 0; i < course.size(); ++i) {
    widths.emplace_back(fresh.distances[i], nearest_station(old, course[i].center).circle.radius);
  }
  std::sort(widths.begin(), widths.end());
  Path path{old.front()};
  for (const auto& [along, radius] : widths) {
    if (along > 0 && along < fresh.size()) append(path, {fresh.at(along).center, radius});
  }
  append(path, old.back());
  return simplified(path, width_slack / 2);
}

std::optional<Path> course_past(const MeasuredPath& line, const Gate& from, const Gate& to,
                                const BoundaryIndex& boundary) {
  const Path old = line.stretch(from.along, to.along);
  const auto [narrowest, widest] = std::ranges::minmax(old, {}, &Circle::radius);
  const double radius = std::min(from.radius, to.radius);
  if (narrowest.radius < (1 - same_width) * radius || widest.radius < (1 + same_width) * radius ||
      widest.radius > widest_bay * radius) {
    return std::nullopt;
  }
  std::optional<Path> course = Path{old.front(), old.back()};
  if (!are_in_line(from, to) || !has_room(*course, radius, boundary)) {
    course = along_even_bank(from, to, boundary);
  }
  return course ? std::optional(with_widths_of(old, *course)) : std::nullopt;
}

}  // namespace

void pass_bays(Path& path, const BoundaryIndex& boundary) {
  if (path.size() < 5) return;
  const MeasuredPath line(path);
  const std::vector<Steady> roads = steady_stretches(line, least_road_length, line.size());
  Path result;
  double done = 0;
  const auto add = [&](const Path& part) {
    for (const Circle& circle : part) append(result, circle);
  };
  for (std::size_t i = 0; i + 1 < roads.size(); ++i) {
    const double radius = roads[i].radius;
    std::size_t next = i + 1;
    const auto is_near = [&] {
      return next < roads.size() && roads[next].from - roads[i].to <= longest_bay * radius;
    };
    while (is_near() && roads[next].radius > (1 + same_width) * radius) ++next;
    if (!is_near() || roads[next].radius < (1 - same_width) * radius) continue;
    const Gate from = gate_out_of(line, roads[i]);
    const Gate to = gate_into(line, roads[next]);
    const std::optional<Path> course = course_past(line, from, to, boundary);
    if (!course) continue;
    add(line.stretch(done, from.along));
    add(*course);
    done = to.along;
    i = next - 1;
  }
  if (result.empty()) return;
  add(line.stretch(done, line.size()));
  path = std::move(result);
}

}  // namespace svd::detail::axes
