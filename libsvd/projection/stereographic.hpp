// The stereographic projection of an ellipsoid: PROJ's `stere`, with which it is tested.
//
// It is conformal, keeps small circles round, and has no seam but the point opposite its centre. It
// is written out here because each polygon of a layer may need its own, on any thread, and because
// every output point passes through the inverse, which is here a series rather than an iteration.
#pragma once

#include <array>

#include "base/vector3.hpp"
#include "svd/geometry.hpp"

namespace svd::detail {

// Points are longitude and latitude in degrees; projected points are in metres.
class Stereographic {
 public:
  Stereographic(Point center, double semi_major_axis, double flattening);

  // Longitudes a whole turn apart, and all those at a pole, give the same bits. The antipode of the
  // centre has no image, so a point within a tenth of a millimetre of it is taken to be that far.
  [[nodiscard]] Point forward(Point place) const;

  // The longitude is within 180 degrees of the centre's.
  [[nodiscard]] Point inverse(Point point) const { return lon_lat(lift(point)); }

  [[nodiscard]] Point center() const { return center_; }
  [[nodiscard]] double diameter() const { return diameter_; }  // Where 90 degrees out lies.

  // ---- The projection goes by way of the conformal sphere. Its points are unit vectors, with z at
  // the centre, and x and y as in the plane.

  [[nodiscard]] Vector3 lift(Point point) const {
    const double scale = 1 / (diameter_ * diameter_ + point.x * point.x + point.y * point.y);
    return {2 * diameter_ * point.x * scale, 2 * diameter_ * point.y * scale,
            2 * diameter_ * diameter_ * scale - 1};
  }
  [[nodiscard]] Point flatten(Vector3 at) const;
  [[nodiscard]] Point lon_lat(Vector3 at) const;
  [[nodiscard]] Vector3 east_at(double longitude) const;

  // The metres of the ellipsoid in a radian of the sphere, to a few parts in 100 million.
  [[nodiscard]] double radius_at(Vector3 at) const {
    const double sine = origin_.sin * at.z + origin_.cos * at.y;
    const double square = eccentricity_ * eccentricity_;
    const double term = square * sine * sine;
    return semi_major_axis_ * (1 - term * (0.5 + square / 2 - term * (13. / 24)));
  }

  // The metres in a unit of the plane.
  [[nodiscard]] double scale_at(Point point) const;

 private:
  struct Angle {
    double sin = 0;
    double cos = 1;
  };

  // The conformal latitude, as a vector that is not of unit length.
  [[nodiscard]] Angle conformal(double latitude) const;

  Point center_;
  double semi_major_axis_;
  double eccentricity_;
  Angle origin_;  // The centre's conformal latitude.
  double diameter_ = 0;
  std::array<double, 6> series_{};  // Latitude less conformal latitude, in sines of its multiples.
};

}  // namespace svd::detail
