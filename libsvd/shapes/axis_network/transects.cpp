#include "shapes/axis_network/transects.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "base/vector2.hpp"

namespace svd::detail::axes {
namespace {

// These are in radii.
constexpr double farthest_bank = 3;             // One beyond that belongs to another channel.
constexpr double longest_square_section = 2.6;  // Anything longer has missed the nearest banks.
constexpr double narrowest_section = 0.5;       // Anything shorter only cuts across a tip.
constexpr double end_inset = 1e-6;  // An end lies on the boundary, where rays are unsafe.

constexpr double most_transects = 1e8;

std::optional<Segment> section_at(const Circle& circle, Point to_left,
                                  const BoundaryIndex& boundary) {
  const auto bank = [&](Point direction) -> std::optional<Point> {
    const Point step = direction * (farthest_bank * circle.radius);
    const auto crossings = boundary.crossings({circle.center, circle.center + step});
    if (crossings.empty()) return std::nullopt;
    return circle.center + step * crossings[0].fraction;
  };
  const std::optional<Point> left = bank(to_left);
  const std::optional<Point> right = left ? bank(-to_left) : std::nullopt;
  if (!right) return std::nullopt;
  return Segment{*left, *right};
}

// The square one if it is about as long as the channel is wide, and otherwise the shortest that is
// turned by up to 45 degrees.
std::optional<Segment> turned_section_at(const Circle& circle, Point heading,
                                         const BoundaryIndex& boundary) {
  constexpr int steps = 9;
  const auto size_of = [](const std::optional<Segment>& section) {
    return section ? distance(section->from, section->to) : infinity;
  };
  std::optional<Segment> best = section_at(circle, turned_left(heading), boundary);
  if (size_of(best) <= longest_square_section * circle.radius) return best;
  for (int step = -steps; step <= steps; ++step) {
    const double angle = std::numbers::pi / 4 * step / steps;
    const Point to_left = turned_left(heading) * std::cos(angle) + heading * std::sin(angle);
    const std::optional<Segment> section = section_at(circle, to_left, boundary);
    if (size_of(section) < size_of(best)) best = section;
  }
  return best;
}

}  // namespace

std::vector<Transect> transects_of(const Axis& axis, const BoundaryIndex& boundary,
                                   double spacing) {
  std::vector<Transect> transects;
  for (std::uint32_t branch = 0; branch < axis.branches.size(); ++branch) {
    const auto& [nodes, path] = axis.branches[branch];
    const std::vector<double> distances = distances_along(path);
    const double size = distances.back();
    if (size / spacing > most_transects) {
      throw UsageError(
          "the transects are so close together that one line would get over 100 "
          "million; space them more widely");
    }
    const auto at = [&](double along) { return point_along(path, distances, along); };
    const double first = std::min(end_inset * path.front().radius, size / 2);
    const double last = size - std::min(end_inset * path.back().radius, size / 2);
    // A loop's last station would repeat its first.
    const double end = nodes[0] == nodes[1] ? last : 2 * size - last;
    for (std::int64_t i = 0; i == 0 || static_cast<double>(i) * spacing <= end; ++i) {
      const double station = i == 0 ? 0 : static_cast<double>(i) * spacing;
      const double along = std::clamp(station, first, last);
      const Circle circle = at(along);
      // The heading over about a width, so that neighbours do not fan out at each small bend.
      const double reach = std::max(std::min({circle.radius, along, size - along}),
                                    narrowest_section / 4 * circle.radius);
      const Point heading = unit_vector(at(along + reach).center - at(along - reach).center);
      if (heading == Point{}) continue;
      const std::optional<Segment> line = turned_section_at(circle, heading, boundary);
      if (line && distance(line->from, line->to) >= narrowest_section * circle.radius) {
        transects.push_back({branch, station, *line});
      }
    }
  }
  return transects;
}

}  // namespace svd::detail::axes
