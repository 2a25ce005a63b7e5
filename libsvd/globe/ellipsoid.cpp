#include "globe/ellipsoid.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/box.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {
namespace {

constexpr double degree = std::numbers::pi / 180;

// Over a shorter way, the sphere's arc is as good as the geodesic, to a tenth of a millimetre.
constexpr double least_geodesic_metres = 3000;

}  // namespace

Ellipsoid::Ellipsoid(const WorkingProjection& projection)
    : projection_(projection),
      map_(&projection.stereographic()),
      radius_(projection.ellipsoid().a),
      squared_eccentricity_(projection.ellipsoid().f * (2 - projection.ellipsoid().f)) {}

Vector3 Ellipsoid::heading(Point point, Point direction) const {
  const Point place = point * (1 / map_->diameter());
  const double outward = 2 * dot(place, direction) / (1 + dot(place, place));
  const Point across = direction - place * outward;
  return {across.x, across.y, -outward};
}

Point Ellipsoid::direction(Point point, Vector3 heading) const {
  return unit_vector(Point{heading.x, heading.y} - point * (heading.z / map_->diameter()));
}

SphericalCap Ellipsoid::cap_of(const Circle& circle) const {
  const Point center = circle.center * (1 / map_->diameter());
  const double radius = circle.radius / map_->diameter();
  const double power = dot(center, center) - radius * radius;
  const Vector3 at = unit_vector(Vector3{2 * center.x, 2 * center.y, 1 - power});
  return {at, std::atan2(2 * radius, 1 + power) * map_->radius_at(at)};
}

// The foot spares this the difference of two squares, which a vast disc would leave no digits of.
Vector3 Ellipsoid::cap_center(Point center, Point foot) const {
  const Point middle = center * (1 / map_->diameter());
  const Point rim = foot * (1 / map_->diameter());
  return unit_vector(
      Vector3{2 * middle.x, 2 * middle.y, 1 - dot(rim, rim) - 2 * dot(rim, middle - rim)});
}

Vector3 Ellipsoid::cap_center_beyond(Point foot, Point normal) const {
  return unit_vector(Vector3{normal.x, normal.y, -dot(foot, normal) / map_->diameter()});
}

double Ellipsoid::position_on(Point origin, Point axis, Vector3 at) const {
  const double diameter = map_->diameter();
  const double offset = cross(axis, origin) / diameter;
  const double along = dot(axis, Point{at.x, at.y});
  const double rise = at.z + offset * cross(axis, Point{at.x, at.y});
  const double size = 1 + offset * offset;
  const double root = std::sqrt(rise * rise + size * along * along);
  if (rise <= 0 && along == 0) return max_coordinate;
  return diameter * (rise > 0 ? size * along / (rise + root) : (root - rise) / along) -
         dot(axis, origin);
}

Point Ellipsoid::nearest_on_sphere(const Segment& segment, Vector3 at) const {
  if (segment.from == segment.to) return segment.from;
  const double size = distance(segment.from, segment.to);
  const Point axis = (segment.to - segment.from) * (1 / size);
  const double position = position_on(segment.from, axis, at);
  if (position > 0 && position < size) return segment.from + axis * position;
  // The line is a circle, so the nearer end need not be the one that the position is past.
  if (std::abs(position) < radius_ / 2 && dot(segment.from, segment.from) < radius_ * radius_) {
    return position <= 0 ? segment.from : segment.to;
  }
  const Vector3 first = lift(segment.from);
  const Vector3 last = lift(segment.to);
  return dot(last - first, at - (first + last) * 0.5) <= 0 ? segment.from : segment.to;
}

Vector3 Ellipsoid::heading_at(Vector3 at, double longitude, double azimuth) const {
  const Vector3 east = map_->east_at(longitude);
  return east * std::sin(azimuth * degree) + cross(at, east) * std::cos(azimuth * degree);
}

Geodesic Ellipsoid::between(Vector3 from, Vector3 to) const {
  if (length(to - from) * radius_ < least_geodesic_metres) {
    return {estimate(from, to), heading_from(from, to), -heading_from(to, from)};
  }
  const Point a = map_->lon_lat(from);
  const Point b = map_->lon_lat(to);
  double metres = 0;
  double leaving = 0;
  double arriving = 0;
  geod_inverse(&projection_.ellipsoid(), a.y, a.x, b.y, b.x, &metres, &leaving, &arriving);
  return {metres, heading_at(from, a.x, leaving), heading_at(to, b.x, arriving)};
}

// A geodesic leaves the foot on a slightly other heading than the great circle. So this looks
// again, from where the great circle with the geodesic's heading leads.
Foot Ellipsoid::foot(const Segment& segment, Vector3 at) const {
  constexpr int most_steps = 4;
  Foot best{nearest_on_sphere(segment, at), {}};
  Vector3 start = lift(best.point);
  best.way = between(start, at);
  for (int step = 0; step < most_steps && best.way.metres > least_geodesic_metres; ++step) {
    const Vector3 seen = advanced(start, best.way.leaving, angle_between(start, at));
    const Point point = nearest_on_sphere(segment, seen);
    const Vector3 moved = lift(point);
    // A move of so little gains under a micrometre.
    if (std::pow(length(moved - start) * radius_, 2) <= 1e-6 * best.way.metres) break;
    const Geodesic way = between(moved, at);
    if (way.metres >= best.way.metres) break;
    best = {point, way};
    start = moved;
  }
  return best;
}

Vector3 Ellipsoid::walk(Point from, Point direction, double metres) const {
  const Vector3 start = lift(from);
  const Vector3 ahead = heading(from, direction);
  if (metres < least_geodesic_metres) {
    return advanced(start, ahead, metres / map_->radius_at(start + ahead * (metres / radius_ / 2)));
  }
  const Point place = map_->lon_lat(start);
  const Vector3 east = map_->east_at(place.x);
  const double azimuth = std::atan2(dot(ahead, east), dot(ahead, cross(start, east))) / degree;
  Point end;
  geod_direct(&projection_.ellipsoid(), place.y, place.x, azimuth, metres, &end.y, &end.x, nullptr);
  return lift(map_->forward(end));
}

double Ellipsoid::radius_of(const Box& box) const {
  const Point offset = offset_from(box, {});
  const double diameter = map_->diameter();
  return distance(box.min, box.max) * radius_ * diameter /
         (diameter * diameter + dot(offset, offset));
}

double Ellipsoid::sphere_error(double clearance) const {
  return squared_eccentricity_ / 2 * clearance * std::min(1.0, clearance / radius_);
}

double Ellipsoid::plane_error(Point point, double clearance) const {
  const double angle = clearance / radius_;
  return clearance * angle * (length(point) / map_->diameter() + angle + squared_eccentricity_ / 2);
}

double Ellipsoid::plane_reach(Point point, double metres) const {
  const double angle = metres / (radius_ * (1 - 0.51 * squared_eccentricity_));
  const double offset = length(point) / map_->diameter();
  const double tangent = std::tan(angle / 2);
  if (!(angle < 3) || offset * tangent >= 0.999) return infinity;
  return map_->diameter() * tangent * (1 + offset * offset) / (1 - offset * tangent);
}

// Along a geodesic, the metres in a radian fall by at most half the squared eccentricity of them
// for each radian, and their mean by half of that.
CapImage Ellipsoid::image_around(Vector3 at, double metres) const {
  constexpr double rounding = 1e-14;
  const double least = radius_ * (1 - 0.51 * squared_eccentricity_);
  const double mean = map_->radius_at(at) * (1 - 1e-6) - 0.26 * squared_eccentricity_ * metres;
  const double cosine =
      std::cos(std::min(metres / std::max(least, mean), std::numbers::pi)) - rounding;
  const double scale = 1 / map_->diameter();
  return {(at.z + cosine) * scale * scale, Point{at.x, at.y} * scale, cosine - at.z};
}

Point outermost_corner(const Box& box) {
  return {-box.min.x > box.max.x ? box.min.x : box.max.x,
          -box.min.y > box.max.y ? box.min.y : box.max.y};
}

double plane_reach(const WorkingProjection& projection, const Box& box, double distance) {
  if (!projection.reprojects() || box.is_empty()) return distance;
  return Ellipsoid(projection).plane_reach(outermost_corner(box), distance);
}

Box reached_box(const WorkingProjection& projection, const Box& box, double distance) {
  const double reach = plane_reach(projection, box, distance);
  return reach == infinity && projection.reprojects() ? box_around(frame_ring())
                                                      : grown(box, reach);
}

}  // namespace svd::detail
