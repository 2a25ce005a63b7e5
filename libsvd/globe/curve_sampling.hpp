// Samples a curve of the sphere, so that its chords in the plane keep within a tolerance of it.
#pragma once

#include <functional>
#include <vector>

#include "globe/ellipsoid.hpp"
#include "shapes/coverage/distance_bands.hpp"

namespace svd::detail {

struct CurvePoint {
  double parameter = 0;
  Vector3 at;
  Point point;           // In the plane.
  double clearance = 0;  // In metres, to a third of a percent.
};

using Curve = std::function<CurvePoint(double parameter)>;

// How far a chord may stray, in metres.
struct Tolerance {
  double fixed = 0;  // 0 means a thousandth of the clearance.
  double share = 1;

  [[nodiscard]] double at(double clearance) const;
};

// Adds the points strictly between two. With `levels`, no chord passes a level and comes back, and
// what lies beyond the last is sampled only roughly.
void sample_curve(const Ellipsoid& ellipsoid, const Curve& curve, const CurvePoint& from,
                  const CurvePoint& to, Tolerance tolerance, std::vector<CurvePoint>& points,
                  const coverage::DistanceBands* levels = nullptr);

// Where a function of the curve passes 0, to within `precision` of that. Its values at the two
// given points must not have the same sign.
CurvePoint find_root(const Curve& curve, const std::function<double(const CurvePoint&)>& function,
                     std::pair<CurvePoint, double> low, std::pair<CurvePoint, double> high,
                     double precision);

}  // namespace svd::detail
