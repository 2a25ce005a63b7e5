#include "shapes/centerline/ends.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>
#include <utility>

#include "base/vector2.hpp"
#include "shapes/medial_axis/pruning.hpp"
#include "shapes/polygon/geos.hpp"

namespace svd::detail::axes {
namespace {

// From a corner, the radius grows by the sine of half its angle for each unit of length; between
// parallel banks it does not grow. An end is cut back for as long as it grows faster than this.
constexpr double corner_growth = 0.3;

// The same for the sharp corner of a channel that is cut off aslant, down to 20 degrees.
constexpr double slant_growth = 0.17;

// What is cut off may reach this many radii beyond the new end, as a corner of 57 degrees does.
constexpr double longest_tail = 1.1;

// A line shorter than this many radii says nothing of the polygon's direction.
constexpr double least_core_length = 0.5;

// No end lies farther than this many radii from where its line was cut.
constexpr double longest_run = 8;

bool is_about(double radius, double other) { return std::abs(radius - other) < 0.15 * other; }

// Whether a path runs up a straight wedge from its tip to a point, and keeps its width from there.
bool is_slanted_cut(const Path& path, const std::vector<double>& distances, std::size_t point) {
  const double along = distances[point];
  const double radius = path[point].radius;
  const auto radius_at = [&](double place) { return point_along(path, distances, place).radius; };
  return along + 2 * radius < distances.back() &&
         distance(path[0].center, path[point].center) > 0.98 * along &&
         is_about(2 * radius_at(along / 2), radius) && radius_at(along / 4) > radius / 8 &&
         is_about(radius_at(along + 2 * radius), radius);
}

// The index of the point at which a path that starts at a tip should start, within a share of it.
std::size_t first_middle_point(const Path& path, double fraction = 1) {
  const std::vector<double> distances = distances_along(path);
  const auto gain = [&](std::size_t i, double growth) {
    return path[i].radius - growth * distances[i];
  };
  std::size_t corner = 0;
  std::size_t slant = 0;
  ChannelTest tail;
  for (std::size_t i = 1; i < path.size() && distances[i] <= fraction * distances.back(); ++i) {
    tail.include(path[i], distances[i] + path[0].radius);  // A round end has one.
    if (!tail.passes(path[i], longest_tail) &&
        gain(i, corner_growth) > gain(corner, corner_growth)) {
      corner = i;
    }
    if (gain(i, slant_growth) > gain(slant, slant_growth) && is_slanted_cut(path, distances, i)) {
      slant = i;
    }
  }
  // Only a tail that is sharper than a corner can be is judged as a slanted cut.
  const bool is_slanted =
      slant > corner && distances[slant] > (1 + longest_tail) * path[slant].radius;
  return is_slanted ? slant : corner;
}

Path stretch(const Path& path, std::size_t first, std::size_t last) {
  return {path.begin() + static_cast<std::ptrdiff_t>(first),
          path.begin() + static_cast<std::ptrdiff_t>(last) + 1};
}

Path trimmed_at_both_ends(const Path& path) {
  const std::size_t first = first_middle_point(path);
  const std::size_t last = path.size() - 1 - first_middle_point(reversed(path));
  Path core = stretch(path, std::min(first, last), std::max(first, last));
  const std::vector<double> distances = distances_along(core);
  const Circle middle = point_along(core, distances, distances.back() / 2);
  if (first < last && distances.back() >= least_core_length * middle.radius) return core;
  return {middle};
}

// Where a ray from the centre of a circle first meets the outline.
struct Landing {
  Point point;
  std::size_t segment = 0;
};

std::optional<Landing> cast_ray(const BoundaryIndex& boundary, const Circle& from,
                                Point direction) {
  const Point step = direction * (longest_run * from.radius);
  const std::vector<BoundaryIndex::Crossing> crossings =
      boundary.crossings({from.center, from.center + step});
  if (crossings.empty()) return std::nullopt;
  return Landing{from.center + step * crossings[0].fraction, crossings[0].segment};
}

// The vertices of the outline on one hand of a landing, until it has passed behind the circle.
Polyline shore_beside(const Outline& outline, const Landing& landing, const Circle& circle,
                      Point direction, Side hand) {
  Polyline shore;
  std::size_t segment = landing.segment;
  do {
    const Segment& side = outline.segments()[segment];
    shore.push_back(hand == Side::left ? side.to : side.from);
    segment = hand == Side::left ? outline.next(segment) : outline.previous(segment);
  } while (segment != landing.segment && dot(shore.back() - circle.center, direction) > 0 &&
           distance(shore.back(), circle.center) < longest_run * circle.radius);
  return shore;
}

// Cuts a shore off at its farthest point in a direction.
Polyline up_to_corner(Polyline shore, Point outwards) {
  const auto corner = std::max_element(shore.begin(), shore.end(),
                                       [&](Point a, Point b) { return dot(b - a, outwards) > 0; });
  shore.erase(corner + 1, shore.end());
  return shore;
}

// If a ray has landed on a flat end between two corners, the direction of that end's middle.
std::optional<Point> towards_middle_of_end(const Outline& outline, const Landing& landing,
                                           const Circle& circle, Point direction) {
  constexpr double most_bulge = 0.12;   // Of the end's length.
  constexpr double least_cosine = 0.8;  // Of the turn that the line may make.
  const Polyline left_shore = shore_beside(outline, landing, circle, direction, Side::left);
  const Polyline right_shore = shore_beside(outline, landing, circle, direction, Side::right);
  // The corners of a square end stand out diagonally, those of a slanted one more to the side.
  for (const double sideways : {1.0, 3.0}) {
    const Point aside = turned_left(direction) * sideways;
    const Polyline left = up_to_corner(left_shore, direction + aside);
    const Polyline right = up_to_corner(right_shore, direction - aside);
    const Segment end{right.back(), left.back()};
    const double size = distance(end.from, end.to);
    const auto is_on_end = [&](Point point) {
      return distance(point, nearest_point(end, point)) <= most_bulge * size;
    };
    const Point aim = unit_vector((end.from - circle.center) + (end.to - circle.center));
    const double off_middle = distance(landing.point, (end.from + end.to) * 0.5);
    if (size >= circle.radius && off_middle < 0.4 * size && dot(aim, direction) >= least_cosine &&
        std::all_of(left.begin(), left.end(), is_on_end) &&
        std::all_of(right.begin(), right.end(), is_on_end)) {
      return aim;
    }
  }
  return std::nullopt;
}

std::optional<Point> aim_at_end(const BoundaryIndex& boundary, const Circle& circle,
                                Point direction) {
  const std::optional<Landing> landing = cast_ray(boundary, circle, direction);
  if (!landing) return std::nullopt;
  return towards_middle_of_end(boundary.outline(), *landing, circle, direction);
}

// A line that enters a square by one corner heads for another. It should turn to a side instead.
std::optional<Point> aim_beside_corner(const BoundaryIndex& boundary, const Circle& circle,
                                       Point direction) {
  const std::optional<Landing> landing = cast_ray(boundary, circle, direction);
  const double run = landing ? distance(landing->point, circle.center) / circle.radius : 0;
  if (run < 1.2 || run > 1.7) return std::nullopt;  // A right angle is 1.41 radii away.
  std::optional<Point> best;
  for (const double sideways : {-0.7, 0.7}) {
    const std::optional<Point> aim =
        aim_at_end(boundary, circle, unit_vector(direction + turned_left(direction) * sideways));
    if (aim && (!best || dot(*aim, direction) > dot(*best, direction))) best = aim;
  }
  return best;
}

// The point of the outline at which a line that leaves a circle in a direction ends.
Point end_point(const BoundaryIndex& boundary, const Circle& circle, Point direction) {
  const std::optional<Landing> landing = cast_ray(boundary, circle, direction);
  if (!landing) return circle.center;
  // Rounding may have put it just outside.
  Point point = landing->point;
  for (double retreat = 0x1p-52; boundary.blocks({circle.center, point}); retreat *= 2) {
    if (retreat >= 1) return circle.center;
    point = landing->point + (circle.center - landing->point) * retreat;
  }
  return point;
}

// Square to the narrowest strip that holds the outline.
Point longer_direction(const Outline& outline, Point origin) {
  Polyline points;
  for (const Segment& segment : outline.segments()) points.push_back(segment.from - origin);
  const std::vector<Polyline> across =
      geos::lines_of(geos::Geometry(GEOSMinimumWidth_r(geos::context(), geos::from(points).get())));
  if (across.empty() || across[0].front() == across[0].back()) return {1, 0};
  return turned_left(unit_vector(across[0].back() - across[0].front()));
}

// In a polygon like a triangle, the direction from the middle of the base to the apex.
std::optional<Point> towards_apex(const BoundaryIndex& boundary, const Circle& center) {
  const std::vector<Segment>& segments = boundary.outline().segments();
  const auto reach = [&](const Segment& segment) { return distance(segment.from, center.center); };
  const Segment& farthest =
      *std::max_element(segments.begin(), segments.end(),
                        [&](const Segment& a, const Segment& b) { return reach(a) < reach(b); });
  if (reach(farthest) < 1.9 * center.radius) return std::nullopt;  // 60 degrees give 2.
  const Point direction = unit_vector(farthest.from - center.center);
  const std::optional<Point> to_base = aim_at_end(boundary, center, -direction);
  if (to_base && dot(*to_base, direction) < -0.95) return direction;
  return std::nullopt;
}

}  // namespace

void trim_ends(Axis& axis) {
  const Incidence incidence(axis);
  for (Arm arm = 0; arm < axis.arm_count(); ++arm) {
    if (incidence.degree(axis.start(arm)) != 1) continue;
    const Path path = axis.path(arm);
    if (incidence.degree(axis.end(arm)) == 1) {
      if (!is_backward(arm)) axis.set_path(arm, trimmed_at_both_ends(path));
    } else {
      // Enough of a side branch must stay to give it a direction.
      const double fraction = std::max(0.5, 1 - path.back().radius / 3 / length_of(path));
      axis.set_path(arm,
                    stretch(path, std::min(first_middle_point(path, fraction), path.size() - 2),
                            path.size() - 1));
    }
  }
}

void trim_pixel_ends(Axis& axis, double pixel) {
  constexpr double longest_cut = 3;  // In pixels.
  constexpr double least_growth = 0.1;
  const Incidence incidence(axis);
  for (Arm arm = 0; arm < axis.arm_count(); ++arm) {
    if (incidence.degree(axis.start(arm)) != 1) continue;
    const Path path = axis.path(arm);
    const std::vector<double> distances = distances_along(path);
    const auto gain = [&](std::size_t i) { return path[i].radius - least_growth * distances[i]; };
    std::size_t first = 0;
    for (std::size_t i = 1; distances[i] < std::min(longest_cut * pixel, distances.back() / 3);
         ++i) {
      if (gain(i) > gain(first)) first = i;
    }
    axis.set_path(arm, stretch(path, first, path.size() - 1));
  }
}

void extend_ends(Axis& axis, const BoundaryIndex& boundary, double pixel) {
  std::set<std::size_t> taken_ends;
  const Incidence incidence(axis);
  for (Arm arm = 0; arm < axis.arm_count(); ++arm) {
    const Circle end = axis.start_circle(opposite(arm));
    if (incidence.degree(axis.end(arm)) != 1 || end.radius == 0) continue;
    Path path = axis.path(arm);
    // The last edge may be tiny and point anywhere, so take the direction over a longer stretch.
    const std::vector<double> distances = distances_along(path);
    const double sight = 1.5 * std::max(end.radius, 2 * pixel);
    const Circle before = point_along(path, distances, distances.back() - sight);
    const Point heading = unit_vector(end.center - before.center);
    std::optional<Point> aim = aim_at_end(boundary, end, heading);
    // The point of a channel that keeps its width up to there is the middle of its end.
    if (!aim && !is_about(before.radius, end.radius))
      aim = aim_beside_corner(boundary, end, heading);
    // Two lines that face the same end must not both run to its middle.
    const std::optional<Landing> landing = aim ? cast_ray(boundary, end, *aim) : std::nullopt;
    const bool is_free = landing && taken_ends.insert(landing->segment).second;
    append(path, {end_point(boundary, end, is_free ? *aim : heading), end.radius});
    axis.set_path(arm, std::move(path));
  }
}

Path line_through(const Circle& center, const BoundaryIndex& boundary, bool is_extended) {
  const std::optional<Point> apex = towards_apex(boundary, center);
  const Point direction = apex ? *apex : longer_direction(boundary.outline(), center.center);
  const auto end_towards = [&](Point way) {
    if (!is_extended) return Circle{center.center + way * (center.radius / 2), center.radius};
    const Point aim = aim_at_end(boundary, center, way).value_or(way);
    return Circle{end_point(boundary, center, dot(aim, way) > 0.95 ? aim : way), center.radius};
  };
  Path path{end_towards(-direction)};
  append(path, center);
  append(path, end_towards(direction));
  return path;
}

}  // namespace svd::detail::axes
