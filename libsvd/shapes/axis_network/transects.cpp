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
constexpr double end_inset = 1e-6;    // An end lies on the boundary, where rays are unsafe.
constexpr double slant_reach = 2;     // A section this near a slanted end may run into it.
constexpr double end_contact = 0.01;  // A line that ends this near the boundary ends on it.

constexpr double most_transects = 1e8;

// `end_side` is a segment of the boundary that is no bank.
std::optional<Segment> section_at(const Circle& circle, Point to_left,
                                  std::optional<std::size_t> end_side,
                                  const BoundaryIndex& boundary) {
  const auto bank = [&](Point direction) -> std::optional<Point> {
    const Point step = direction * (farthest_bank * circle.radius);
    const auto crossings = boundary.crossings({circle.center, circle.center + step});
    if (crossings.empty() || crossings[0].segment == end_side) return std::nullopt;
    return circle.center + step * crossings[0].fraction;
  };
  const std::optional<Point> left = bank(to_left);
  const std::optional<Point> right = left ? bank(-to_left) : std::nullopt;
  if (!right) return std::nullopt;
  return Segment{*left, *right};
}

// Whether a section near a ragged end has stopped at that end on one side, short of the bank.
// One across a round end is short too, but on both sides alike.
bool is_cut_short(const Segment& section, const Circle& circle) {
  constexpr double alike = 0.98;
  const auto [less, more] =
      std::minmax({distance(section.from, circle.center), distance(section.to, circle.center)});
  return less < alike * more && less + more < alike * 2 * circle.radius;
}

// The segment of the boundary on which a line ends, if that end is near.
std::optional<std::size_t> end_side_of(const Circle& end, double away,
                                       const BoundaryIndex& boundary) {
  if (away > slant_reach * end.radius) return std::nullopt;
  const BoundaryIndex::Foot foot = boundary.nearest(end.center);
  if (distance(foot.point, end.center) > end_contact * end.radius) return std::nullopt;
  return foot.segment;
}

// The square one if it is about as long as the channel is wide, and otherwise the shortest that is
// turned by up to 45 degrees.
std::optional<Segment> turned_section_at(const Circle& circle, Point heading,
                                         std::optional<std::size_t> end_side,
                                         const BoundaryIndex& boundary) {
  constexpr int steps = 9;
  constexpr double widest_turn = std::numbers::pi / 4;
  const Point square = turned_left(heading);
  std::optional<Segment> best;
  double least = infinity;
  const auto try_toward = [&](Point to_left) {
    const std::optional<Segment> section = section_at(circle, to_left, end_side, boundary);
    if (!section || distance(section->from, section->to) >= least ||
        (end_side && is_cut_short(*section, circle)))
      return;
    best = section;
    least = distance(section->from, section->to);
  };
  try_toward(square);
  if (least <= longest_square_section * circle.radius) return best;
  for (int step = -steps; step <= steps; ++step) {
    const double angle = widest_turn * step / steps;
    try_toward(square * std::cos(angle) + heading * std::sin(angle));
  }
  if (end_side) {
    const Segment side = boundary.outline().segments()[*end_side];
    const Point along = unit_vector(side.to - side.from);
    if (std::abs(dot(along, square)) >= std::cos(widest_turn))
      try_toward(dot(along, square) > 0 ? along : -along);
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
      const std::optional<std::size_t> end_side =
          along < size / 2 ? end_side_of(path.front(), along, boundary)
                           : end_side_of(path.back(), size - along, boundary);
      const std::optional<Segment> line = turned_section_at(circle, heading, end_side, boundary);
      if (line && distance(line->from, line->to) >= narrowest_section * circle.radius) {
        transects.push_back({branch, station, *line});
      }
    }
  }
  return transects;
}

}  // namespace svd::detail::axes
