#include "globe/curve_sampling.hpp"

#include <algorithm>
#include <cmath>

#include "base/vector2.hpp"
#include "diagram/geometry/sampling_limits.hpp"
#include "shapes/coverage/vertex_limit.hpp"

namespace svd::detail {
namespace {

class CurveSampler {
 public:
  CurveSampler(const Ellipsoid& ellipsoid, const Curve& curve, Tolerance tolerance,
               std::vector<CurvePoint>& points, const coverage::DistanceBands* levels)
      : ellipsoid_(ellipsoid),
        curve_(curve),
        tolerance_(tolerance),
        points_(points),
        levels_(levels) {}

  void add_between(const CurvePoint& from, const CurvePoint& to, int halvings) {
    const double parameter = from.parameter / 2 + to.parameter / 2;
    if (halvings == 0 || parameter == from.parameter || parameter == to.parameter) return;
    const CurvePoint middle = curve_(parameter);
    if (!is_needed(from, middle, to)) return;
    if (static_cast<double>(points_.size()) > coverage::vertex_allowance / 4) {
      coverage::refuse_vertex_count();
    }
    add_between(from, middle, halvings - 1);
    points_.push_back(middle);
    add_between(middle, to, halvings - 1);
  }

 private:
  [[nodiscard]] bool is_needed(const CurvePoint& from, const CurvePoint& middle,
                               const CurvePoint& to) const {
    const double radius = ellipsoid_.radius();
    const double before = length(middle.at - from.at) * radius;
    const double after = length(to.at - middle.at) * radius;
    const double way = before + after;
    const double tolerance = tolerance_.at(middle.clearance);
    if (way <= tolerance) return false;
    if (way > radius / 2) return true;
    // The clearance changes no faster than the curve runs.
    const auto [least, most] = std::minmax({from.clearance, middle.clearance, to.clearance});
    const std::uint32_t band = levels_ != nullptr ? levels_->band_of(0.995 * least - 0.6 * way) : 0;
    if (levels_ != nullptr && band == levels_->count()) return false;

    // One point tells little of a chord if it is near an end, if the plane's scale changes much, or
    // if the curve could be an S.
    const double size = std::max(radius, std::min(length(from.point), length(to.point)));
    if (std::min(before, after) < way / 16 || distance(from.point, to.point) > size / 2 ||
        way * way * way > 30 * tolerance * radius * radius) {
      return true;
    }
    const double allowed = tolerance * 4 * before * after / (way * way);
    const double stray =
        distance(nearest_point({from.point, to.point}, middle.point), middle.point);
    if (stray * ellipsoid_.map().scale_at(middle.point) > allowed) return true;
    return levels_ != nullptr && levels_->band_of(1.005 * most + 0.6 * way) != band &&
           std::abs(std::lerp(from.clearance, to.clearance, before / way) - middle.clearance) >
               allowed;
  }

  const Ellipsoid& ellipsoid_;
  const Curve& curve_;
  Tolerance tolerance_;
  std::vector<CurvePoint>& points_;
  const coverage::DistanceBands* levels_;
};

}  // namespace

double Tolerance::at(double clearance) const {
  constexpr double least_metres = 1e-7;  // Well above what rounding does to a unit vector.
  return std::max(least_metres,
                  share * (fixed > 0 ? fixed : default_relative_tolerance * clearance));
}

void sample_curve(const Ellipsoid& ellipsoid, const Curve& curve, const CurvePoint& from,
                  const CurvePoint& to, Tolerance tolerance, std::vector<CurvePoint>& points,
                  const coverage::DistanceBands* levels) {
  constexpr int most_halvings = 60;
  CurveSampler(ellipsoid, curve, tolerance, points, levels).add_between(from, to, most_halvings);
}

// Regula falsi, with the value of an end that stays halved (the Illinois method).
CurvePoint find_root(const Curve& curve, const std::function<double(const CurvePoint&)>& function,
                     std::pair<CurvePoint, double> low, std::pair<CurvePoint, double> high,
                     double precision) {
  constexpr int most_steps = 60;
  if (std::abs(low.second) <= precision) return low.first;
  for (int step = 0; step < most_steps && std::abs(high.second) > precision; ++step) {
    const double fraction = step % 4 == 3 ? 0.5 : low.second / (low.second - high.second);
    const double parameter = std::lerp(low.first.parameter, high.first.parameter, fraction);
    if (parameter == low.first.parameter && step == 0) return low.first;
    if (parameter == high.first.parameter) break;
    const CurvePoint point = curve(parameter);
    const double value = function(point);
    if ((value > 0) == (high.second > 0)) {
      low.second /= 2;
    } else {
      low = high;
    }
    high = {point, value};
  }
  return high.first;
}

}  // namespace svd::detail
