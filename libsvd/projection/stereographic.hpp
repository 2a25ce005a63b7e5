// The stereographic projection of an ellipsoid: PROJ's `stere`, with which it is tested.
//
// It is conformal, keeps small circles round, and has no seam but the point opposite its centre. It
// is written out here because each polygon of a layer may need its own, on any thread, and because
// every output point passes through the inverse, which is here a series rather than an iteration.
#pragma once

#include <array>

#include "svd/geometry.hpp"

namespace svd::detail {

// Points are longitude and latitude in degrees; projected points are in metres.
class Stereographic {
 public:
  Stereographic(Point center, double semi_major_axis, double flattening);

  // Longitudes a whole turn apart, and all those at a pole, give the same bits.
  [[nodiscard]] Point forward(Point place) const;

  // The longitude is within 180 degrees of the centre's.
  [[nodiscard]] Point inverse(Point point) const;

  [[nodiscard]] Point center() const { return center_; }

 private:
  struct Angle {
    double sin = 0;
    double cos = 1;
  };

  // The conformal latitude, as a vector that is not of unit length.
  [[nodiscard]] Angle conformal(double latitude) const;

  Point center_;
  double eccentricity_;
  Angle origin_;  // The centre's conformal latitude.
  double diameter_ = 0;
  std::array<double, 6> series_{};  // Latitude less conformal latitude, in sines of its multiples.
};

}  // namespace svd::detail
