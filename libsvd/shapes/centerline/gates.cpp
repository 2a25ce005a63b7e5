#include "shapes/centerline/gates.hpp"

#include <algorithm>
#include <cmath>

#include "base/vector2.hpp"
#include "diagram/geometry/sampling_limits.hpp"

namespace svd::detail::axes {
namespace {

// A steady stretch keeps its radius to within this share, apart from tapering by this slope.
constexpr double steady_band = 0.025;
constexpr double steady_taper = 0.005;

// These are in radii.

// The band takes in the last of a kerb's curve, which a gate must be clear of.
constexpr double gate_inset = 0.7;
// A straight line shows its heading best over a long stretch, and a curved one over a short.
constexpr double long_sight = 3;
constexpr double short_sight = 0.5;
// Two gates of one straight road point at each other to within this.
constexpr double widest_offset = 0.12;
// A redrawn road may come this close to a bank, since no bank is quite true.
constexpr double least_room = 0.75;
// An arc must go on this far beyond both gates, as the kerb of a corner does not,
constexpr double arc_overhang = 2;
// and keep this close to a circle.
constexpr double arc_slack = 0.08;
constexpr double bank_sample_spacing = 0.25;
constexpr double longest_bank = 60;

// In radians: what a straight line may bend by, and all the turns of a nearly straight bank.
constexpr double straight_turn = 0.01;
constexpr double most_bank_turning = 0.6;

double angle_between(Point a, Point b) { return std::atan2(cross(a, b), dot(a, b)); }

// The boundary from a point on, with the inside on its left. `backward` walks against that.
Polyline walk(const Outline& outline, BoundaryIndex::Foot start, double size, bool backward,
              const std::optional<BoundaryIndex::Foot>& end = {}) {
  Polyline bank{start.point};
  for (std::size_t segment = start.segment;;) {
    const Segment& side = outline.segments()[segment];
    const bool is_last = end && segment == end->segment;
    const Point next = is_last ? end->point : backward ? side.from : side.to;
    const double step = distance(bank.back(), next);
    if (step > size) {
      if (end) return {};
      bank.push_back(bank.back() + (next - bank.back()) * (size / step));
      return bank;
    }
    if (step > 0) bank.push_back(next);
    if (is_last) return bank;
    size -= step;
    segment = backward ? outline.previous(segment) : outline.next(segment);
    if (segment == start.segment) return end ? Polyline() : bank;
  }
}

double total_turning(const Polyline& line) {
  double sum = 0;
  for (std::size_t i = 2; i < line.size(); ++i) {
    sum += std::abs(angle_between(line[i - 1] - line[i - 2], line[i] - line[i - 1]));
  }
  return sum;
}

Path path_through(const Polyline& points) {
  Path path;
  for (const Point point : points) append(path, {point, 0});
  return path;
}

// Whether some points keep close to the circle through the ends and the middle of a line.
bool lie_on_arc(const Polyline& points, const MeasuredPath& line, double slack) {
  const Point origin = line.at(line.size() / 2).center;
  const Point a = line.path.front().center - origin;
  const Point b = line.path.back().center - origin;
  const double twice_area = 2 * cross(a, b);
  if (twice_area == 0) return false;
  const Point center = turned_left(a * dot(b, b) - b * dot(a, a)) * (1 / twice_area);
  return std::ranges::all_of(points, [&](Point point) {
    return std::abs(distance(point - origin, center) - length(center)) <= slack;
  });
}

// The bank on the right hand, if it runs on evenly.
std::optional<Path> even_right_bank(const Gate& from, const Gate& to,
                                    const BoundaryIndex& boundary) {
  const Outline& outline = boundary.outline();
  const BoundaryIndex::Foot start =
      boundary.nearest(from.point + turned_left(from.heading) * from.radius);
  const BoundaryIndex::Foot end = boundary.nearest(to.point - turned_left(to.heading) * to.radius);
  const double radius = std::max(from.radius, to.radius);
  if (outline.ring_of(start.segment) != outline.ring_of(end.segment)) return std::nullopt;
  const double longest = std::min(longest_bank * radius, 3 * distance(from.point, to.point));
  const Polyline bank = walk(outline, start, longest, false, end);
  if (bank.size() < 2) return std::nullopt;
  if (total_turning(bank) <= most_bank_turning) return path_through(bank);

  Polyline points = walk(outline, start, arc_overhang * radius, true);
  const Polyline after = walk(outline, end, arc_overhang * radius, false);
  points.insert(points.end(), bank.begin(), bank.end());
  points.insert(points.end(), after.begin(), after.end());
  if (!lie_on_arc(points, MeasuredPath(path_through(bank)), arc_slack * radius)) return {};
  return path_through(bank);
}

// To the left of a bank, at a distance that goes over from the one gate's to the other's.
Path offset_path(const MeasuredPath& bank, const Gate& from, const Gate& to) {
  const double spacing = bank_sample_spacing * std::max(from.radius, to.radius);
  const double first = distance(from.point, bank.path.front().center);
  const double last = distance(to.point, bank.path.back().center);
  const int count = static_cast<int>(std::ceil(bank.size() / spacing));
  Path path{{from.point, from.radius}};
  for (int i = 1; i < count; ++i) {
    const double fraction = static_cast<double>(i) / count;
    const double along = fraction * bank.size();
    // A chord as long as the road is wide keeps the offset from folding inside a corner.
    const double reach = std::min({first, along, bank.size() - along});
    const Point heading =
        unit_vector(bank.at(along + reach).center - bank.at(along - reach).center);
    append(path, {bank.at(along).center + turned_left(heading) * std::lerp(first, last, fraction),
                  std::lerp(from.radius, to.radius, fraction)});
  }
  append(path, {to.point, to.radius});
  return simplified(path, 4 * default_relative_tolerance);
}

}  // namespace

std::vector<Steady> steady_stretches(const MeasuredPath& line, double least_radii, double before) {
  const auto& [path, distances] = line;
  std::vector<Steady> found;
  for (std::size_t first = 0; first + 1 < path.size() && distances[first] < before;) {
    double least = path[first].radius;
    double greatest = least;
    std::size_t last = first;
    for (; last + 1 < path.size(); ++last) {
      const double radius = path[last + 1].radius;
      const double change = radius - path[last].radius;
      if (std::abs(change) <= steady_taper * (distances[last + 1] - distances[last])) {
        least += change;
        greatest += change;
      }
      least = std::min(least, radius);
      greatest = std::max(greatest, radius);
      if (greatest - least > steady_band * least) break;
    }
    const double size = distances[last] - distances[first];
    if (size > 0 && size >= least_radii * path[first].radius) {
      const double radius = line.at(distances[first] + size / 2).radius;
      if (radius > 0) found.push_back({distances[first], distances[last], radius});
      first = last;
    } else {
      // Skipping ahead keeps this linear where the points are dense.
      const double next = distances[first] + size / 8;
      for (++first; distances[first] < next;) ++first;
    }
  }
  return found;
}

Gate gate_at(const MeasuredPath& line, double along, double ahead) {
  const auto [point, radius] = line.at(along);
  const auto towards = [&](double radii) {
    return line.at(along + std::clamp(ahead - along, -radii * radius, radii * radius)).center;
  };
  const auto is_straight_for = [&](double radii) {
    const double span = std::min(radii, std::abs(ahead - along) / radius);
    const Point middle = towards(span / 2);
    return std::abs(angle_between(middle - point, towards(span) - middle)) < straight_turn;
  };
  if (radius <= 0) return {along, point, radius, {}, false};
  const bool is_straight = is_straight_for(1);
  const double sight = !is_straight ? short_sight : is_straight_for(long_sight) ? long_sight : 1;
  return {along, point, radius, unit_vector(towards(sight) - point), is_straight};
}

Gate gate_into(const MeasuredPath& line, const Steady& steady) {
  const double inset = std::min(gate_inset * steady.radius, (steady.to - steady.from) / 3);
  return gate_at(line, steady.from + inset, steady.to - inset);
}

Gate gate_out_of(const MeasuredPath& line, const Steady& steady) {
  const double inset = std::min(gate_inset * steady.radius, (steady.to - steady.from) / 3);
  return gate_at(line, steady.to - inset, steady.from + inset);
}

double alignment(const Gate& a, const Gate& b) {
  const Point chord = unit_vector(b.point - a.point);
  return std::min(-dot(a.heading, chord), dot(b.heading, chord));
}

bool are_in_line(const Gate& a, const Gate& b) {
  const Point chord = b.point - a.point;
  const double offset =
      std::max(std::abs(cross(a.heading, chord)), std::abs(cross(b.heading, chord)));
  return alignment(a, b) > 0 && offset <= widest_offset * std::min(a.radius, b.radius);
}

bool has_room(const Path& path, double radius, const BoundaryIndex& boundary) {
  return std::adjacent_find(path.begin(), path.end(), [&](const Circle& a, const Circle& b) {
           return !boundary.is_clear({a.center, b.center}, least_room * radius);
         }) == path.end();
}

std::optional<Path> along_even_bank(const Gate& from, const Gate& to,
                                    const BoundaryIndex& boundary) {
  if (from.radius <= 0 || to.radius <= 0) return std::nullopt;
  const std::optional<Path> right = even_right_bank(from, to, boundary);
  const std::optional<Path> left = even_right_bank(to, from, boundary);
  if (right.has_value() == left.has_value()) return std::nullopt;
  const Path path = right ? offset_path(MeasuredPath(*right), from, to)
                          : reversed(offset_path(MeasuredPath(*left), to, from));
  if (path.size() < 2 || !has_room(path, std::min(from.radius, to.radius), boundary)) return {};
  return path;
}

}  // namespace svd::detail::axes
