#include "projection/stereographic.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/vector2.hpp"

namespace svd::detail {
namespace {

constexpr double radians_in_degree = std::numbers::pi / 180;

}  // namespace

Stereographic::Stereographic(Point center, double semi_major_axis, double flattening)
    : center_(center),
      semi_major_axis_(semi_major_axis),
      eccentricity_(std::sqrt(flattening * (2 - flattening))) {
  const Angle origin = conformal(center.y);
  const double length = std::hypot(origin.sin, origin.cos);
  origin_ = {origin.sin / length, origin.cos / length};
  const double e_sin = eccentricity_ * std::sin(center.y * radians_in_degree);
  diameter_ =
      2 * semi_major_axis * length / std::sqrt(1 - e_sin * e_sin);  // True scale at the centre.

  const double n = flattening / (2 - flattening);  // The third flattening.
  series_ = {
      n * (2 + n * (-2. / 3 + n * (-2 + n * (116. / 45 + n * (26. / 45 + n * (-2854. / 675)))))),
      std::pow(n, 2) *
          (7. / 3 + n * (-8. / 5 + n * (-227. / 45 + n * (2704. / 315 + n * (2323. / 945))))),
      std::pow(n, 3) * (56. / 15 + n * (-136. / 35 + n * (-1262. / 105 + n * (73814. / 2835)))),
      std::pow(n, 4) * (4279. / 630 + n * (-332. / 35 + n * (-399572. / 14175))),
      std::pow(n, 5) * (4174. / 315 + n * (-144838. / 6237)),
      std::pow(n, 6) * (601676. / 22275)};
}

Stereographic::Angle Stereographic::conformal(double latitude) const {
  const double angle = std::clamp(latitude, -90.0, 90.0) * radians_in_degree;
  const double sine = std::sin(angle);
  const double sigma = std::sinh(eccentricity_ * std::atanh(eccentricity_ * sine));
  return {sine * std::sqrt(1 + sigma * sigma) - sigma,
          std::abs(latitude) >= 90 ? 0 : std::cos(angle)};
}

Point Stereographic::forward(Point place) const {
  double longitude = std::abs(place.x) < 180 ? place.x : std::remainder(place.x, 360);
  longitude = ((longitude == -180 ? 180 : longitude) - center_.x) * radians_in_degree;
  const Angle latitude = conformal(place.y);
  const double length = std::sqrt(latitude.sin * latitude.sin + latitude.cos * latitude.cos);
  const double east = latitude.cos * std::sin(longitude);
  const double outward = latitude.cos * std::cos(longitude);
  const double north = origin_.cos * latitude.sin - origin_.sin * outward;
  const double rise = length + origin_.sin * latitude.sin + origin_.cos * outward;
  if (rise < length) return flatten(Vector3{east, north, rise - length} * (1 / length));
  const double scale = diameter_ / rise;
  return {scale * east, scale * north};
}

Point Stereographic::flatten(Vector3 at) const {
  const Point across{at.x, at.y};
  if (at.z >= 0) return across * (diameter_ / (1 + at.z));
  // 1 + z would lose its digits near the antipode.
  constexpr double least_offset = 2e-11;
  const double offset = length(across);
  return (offset > 0 ? across * (1 / offset) : Point{1, 0}) *
         (diameter_ * (1 - at.z) / std::max(offset, least_offset));
}

Vector3 Stereographic::east_at(double longitude) const {
  const double angle = (longitude - center_.x) * radians_in_degree;
  return {std::cos(angle), std::sin(angle) * origin_.sin, -std::sin(angle) * origin_.cos};
}

double Stereographic::scale_at(Point point) const {
  const Vector3 at = lift(point);
  return 2 * radius_at(at) / (diameter_ + dot(point, point) / diameter_);
}

Point Stereographic::lon_lat(Vector3 at) const {
  const auto [east, north, up] = at;
  const double outward = origin_.cos * up - origin_.sin * north;
  const double sine = origin_.sin * up + origin_.cos * north;
  const double cosine = std::sqrt(east * east + outward * outward);

  const double twice_cos_double = 2 * (cosine - sine) * (cosine + sine);
  double sum = 0;  // Clenshaw's recurrence.
  double previous = 0;
  for (std::size_t term = series_.size(); term > 0; --term) {
    const double next = series_[term - 1] + twice_cos_double * sum - previous;
    previous = sum;
    sum = next;
  }
  const double latitude = std::atan2(sine, cosine) + 2 * sine * cosine * sum;
  return {center_.x + std::atan2(east, outward) / radians_in_degree, latitude / radians_in_degree};
}

}  // namespace svd::detail
