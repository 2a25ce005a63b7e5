// Distances on the ellipsoid, between points of the stereographic plane or of its sphere.
//
// The projection takes circles to circles. So the empty circles of the plane's diagram are the
// empty caps of the sphere, and the graph is already the spherical one: only centres and radii
// differ. The sphere's distances are in turn within a third of a percent of the ellipsoid's.
#pragma once

#include <algorithm>

#include "base/box.hpp"
#include "projection/stereographic.hpp"
#include "projection/working_projection.hpp"

namespace svd::detail {

// Its headings at both ends are unit tangents of the sphere.
struct Geodesic {
  double metres = 0;
  Vector3 leaving;
  Vector3 arriving;
};

// The point of a segment that is nearest to a query, and the way from there to the query.
struct Foot {
  Point point;
  Geodesic way;
};

// A disc of the sphere.
struct SphericalCap {
  Vector3 center;
  double metres = 0;
};

// A cap's image in the plane, which is a disc or all but a disc: the points p at which
// curvature |p|^2 - 2 offset . p + constant is not positive.
struct CapImage {
  double curvature = 0;
  Point offset;
  double constant = 0;

  [[nodiscard]] bool intersects(const Box& box) const {
    const auto least = [&](double low, double high, double shift) {
      const auto term = [&](double x) { return (curvature * x - 2 * shift) * x; };
      return curvature > 0 ? term(std::clamp(shift / curvature, low, high))
                           : std::min(term(low), term(high));
    };
    return least(box.min.x, box.max.x, offset.x) + least(box.min.y, box.max.y, offset.y) <=
           -constant;
  }
};

// Cheap to copy. Any thread may call any function.
class Ellipsoid {
 public:
  // The projection must reproject.
  explicit Ellipsoid(const WorkingProjection& projection);

  [[nodiscard]] const Stereographic& map() const { return *map_; }
  [[nodiscard]] Vector3 lift(Point point) const { return map_->lift(point); }
  [[nodiscard]] Point flatten(Vector3 at) const { return map_->flatten(at); }
  [[nodiscard]] double radius() const { return radius_; }  // Of the equator.

  // ---- On the sphere

  // A unit direction at a point of the plane as a heading, and back.
  [[nodiscard]] Vector3 heading(Point point, Point direction) const;
  [[nodiscard]] Point direction(Point point, Vector3 heading) const;

  // The cap whose image in the plane is the circle.
  [[nodiscard]] SphericalCap cap_of(const Circle& circle) const;
  // The centre of the cap whose image is a disc round `center`, with `foot` on its circle.
  [[nodiscard]] Vector3 cap_center(Point center, Point foot) const;
  // The same for a half-plane, and its inward normal.
  [[nodiscard]] Vector3 cap_center_beyond(Point foot, Point normal) const;

  // How far along a line of the plane its point nearest to `at` lies. `axis` is a unit vector.
  [[nodiscard]] double position_on(Point origin, Point axis, Vector3 at) const;
  [[nodiscard]] Point nearest_on_sphere(const Segment& segment, Vector3 at) const;

  // ---- On the ellipsoid

  [[nodiscard]] Geodesic between(Vector3 from, Vector3 to) const;
  [[nodiscard]] Foot foot(const Segment& segment, Vector3 at) const;
  [[nodiscard]] Vector3 walk(Point from, Point direction, double metres) const;

  // Twenty times as quick as between(). The truth is within slack() of it, and so is the distance
  // to a segment of the estimate for its nearest_on_sphere().
  [[nodiscard]] double estimate(Vector3 from, Vector3 to) const;
  [[nodiscard]] double slack(double metres) const;

  // No point of a box of the plane is farther than this from its middle.
  [[nodiscard]] double radius_of(const Box& box) const;

  // ---- Bounds, in metres

  // How much farther than the nearest a site can be, that is the nearest on the sphere;
  [[nodiscard]] double sphere_error(double clearance) const;
  // and one that is the nearest in the plane.
  [[nodiscard]] double plane_error(Point point, double clearance) const;

  // In the plane: all that is within so many metres of the point is within this. It may be
  // infinite.
  [[nodiscard]] double plane_reach(Point point, double metres) const;

  // Of a cap that holds all that is within so many metres of the point.
  [[nodiscard]] CapImage image_around(Vector3 at, double metres) const;

 private:
  [[nodiscard]] Vector3 heading_at(Vector3 at, double longitude, double azimuth) const;

  WorkingProjection projection_;
  const Stereographic* map_;
  double radius_;
  double squared_eccentricity_;
};

// These two are the inner loop of every search.

// The great circle's length on the ellipsoid, by Simpson's rule.
inline double Ellipsoid::estimate(Vector3 from, Vector3 to) const {
  const Vector3 sum = from + to;
  const double span = length(sum);
  const Vector3 middle = span > 0 ? sum * (1 / span) : from;
  // The series of the arc tangent is quicker, and up to here as good as the rule.
  constexpr double most_for_series = 0.3;
  const double tangent = length(to - from) / (2 + span);  // Of a quarter of the angle.
  const double square = tangent * tangent;
  double series = 0;
  for (const double term : {1. / 13, 1. / 11, 1. / 9, 1. / 7, 1. / 5, 1. / 3, 1.})
    series = term - square * series;
  const double quarter = tangent < most_for_series ? tangent * series : std::atan(tangent);
  return quarter * (map_->radius_at(from) + 4 * map_->radius_at(middle) + map_->radius_at(to)) *
         (2. / 3);
}

inline double Ellipsoid::slack(double metres) const {
  const double square = metres * metres / (radius_ * radius_);
  return 1e-8 + metres * (1e-15 + squared_eccentricity_ * (3e-5 + square * (5e-4 + square * 4e-3)) +
                          1e-8 * square);
}

// In the plane: all that is within this distance of the box is within so much. It may be infinite.
double plane_reach(const WorkingProjection& projection, const Box& box, double distance);

// The same as a box, or the frame's if it has no bound.
Box reached_box(const WorkingProjection& projection, const Box& box, double distance);

// The corner of a box that is farthest from the centre, where the plane is most stretched.
Point outermost_corner(const Box& box);

}  // namespace svd::detail
