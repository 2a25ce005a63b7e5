// A parabola is sampled at fixed slopes, counted from its apex, so that cutting it somewhere moves
// no other point. A chord from slope a to slope b strays by p (b - a)^2 / (8 sqrt(1 + m^2)), where
// p is the distance from focus to directrix and m the mean of a and b.
#include <algorithm>
#include <cmath>

#include "base/vector2.hpp"
#include "diagram/geometry/sampling_limits.hpp"
#include "svd/edge.hpp"

namespace svd {
namespace {

// The clearance at slope s is p (1 + s^2) / 2, so one table serves every parabola.
const std::vector<double>& default_slopes() {
  static const std::vector<double> table = [] {
    const double step =
        detail::lattice_shortening * 2 * std::sqrt(detail::default_relative_tolerance);
    std::vector<double> slopes{0};
    while (std::isfinite(slopes.back())) {
      const double root = std::sqrt(length({1, slopes.back()}));
      slopes.push_back(slopes.back() + step * root * root * root);
    }
    return slopes;
  }();
  return table;
}

class SlopeLattice {
 public:
  SlopeLattice(double focal_distance, double tolerance)
      : step_(tolerance > 0 ? detail::lattice_shortening * std::sqrt(8 * tolerance) /
                                  std::sqrt(focal_distance)
                            : 0) {}

  [[nodiscard]] double slope(double rank) const {
    const double size = std::abs(rank);
    if (step_ == 0) {
      const std::vector<double>& table = default_slopes();
      return std::copysign(table[std::min(static_cast<std::size_t>(size), table.size() - 1)], rank);
    }
    // Past slope 1, steps grow as the root of the slope.
    const double even = size * step_;
    return std::copysign(even <= 1 ? even : (even + 1) * (even + 1) / 4, rank);
  }

  // Rounded towards 0.
  [[nodiscard]] double rank(double slope) const {
    const double size = std::abs(slope);
    if (step_ == 0) {
      const std::vector<double>& table = default_slopes();
      const auto above = std::upper_bound(table.begin(), table.end(), size);
      return std::copysign(static_cast<double>(above - table.begin() - 1), slope);
    }
    return std::copysign(std::floor((size <= 1 ? size : 2 * std::sqrt(size) - 1) / step_), slope);
  }

 private:
  double step_;  // 0 for the default tolerance.
};

Point clamped_to(const Box& box, Point point) {
  return {std::clamp(point.x, box.min.x, box.max.x), std::clamp(point.y, box.min.y, box.max.y)};
}

void check(const Sampling& sampling) {
  if (sampling.tolerance < 0 || !std::isfinite(sampling.tolerance)) {
    throw UsageError("the tolerance must be finite and not negative");
  }
  if (std::isnan(sampling.max_clearance))
    throw UsageError("the greatest clearance is not a number");
  const std::optional<Box>& box = sampling.box;
  if (box && !box->is_empty() && !std::isfinite(box->width() + box->height())) {
    throw UsageError("the box must be finite");
  }
}

}  // namespace

void Edge::sample_between(double from, double to, double tolerance, Path& path) const {
  if (law_ != Law::parabolic) return;
  const double focal_distance = 2 * least_;
  const SlopeLattice lattice(focal_distance, tolerance);
  const double low = from / focal_distance;
  const double high = to / focal_distance;
  const double first = lattice.rank(low);
  const double count = lattice.rank(high) - first;
  detail::check_sample_count(count);
  for (int i = 0; i <= count; ++i) {
    const double rank = first + i;
    const double slope = lattice.slope(rank);
    const double size = std::abs(rank);
    // The step towards the apex is the shorter one. The apex itself must not be passed by far.
    const double step =
        size == 0 ? std::min(lattice.slope(1), 1.0) : std::abs(slope) - lattice.slope(size - 1);
    const double margin = detail::lattice_margin * step;
    if (slope - low > margin && high - slope > margin) path.push_back(at(slope * focal_distance));
  }
}

// A place where a sampled part may begin or end.
struct Edge::Stop {
  double parameter = 0;
  Circle circle;
};

std::vector<double> Edge::parameters_where(double Point::*axis, double value) const {
  const double offset = origin_.*axis - value;
  const double rate = direction_.*axis;
  if (law_ != Law::parabolic || opening_.*axis == 0) {
    return rate == 0 ? std::vector<double>{} : std::vector<double>{-offset / rate};
  }
  // (bend / 4 least) t^2 + rate t + at_apex = 0, solved without cancellation.
  const double bend = opening_.*axis;
  const double at_apex = offset - bend * least_;
  const double discriminant = rate * rate * least_ - bend * at_apex;
  if (discriminant <= 0) return {};
  const double root = std::sqrt(least_);
  const double sum = rate * root + std::copysign(std::sqrt(discriminant), rate);
  const double outer = -2 * root * sum / bend;
  return {outer, rate == 0 ? -outer : -2 * root * at_apex / sum};
}

std::vector<Edge::Stop> Edge::stops(const Sampling& sampling) const {
  const double limit = sampling.max_clearance;
  const auto trimmed = [&](double parameter, const Circle& end, double sign) -> Stop {
    if (end.radius <= limit) return {parameter, end};
    const double cut = std::clamp(sign * reach(limit), start_parameter_, end_parameter_);
    return {cut, {at(cut).center, limit}};
  };
  const Stop first = trimmed(start_parameter_, start_, -1);
  const Stop last = trimmed(end_parameter_, end_, 1);
  std::vector<Stop> found{first, last};
  if (!sampling.box) return found;
  for (const auto axis : {&Point::x, &Point::y}) {
    for (const double value : {sampling.box->min.*axis, sampling.box->max.*axis}) {
      for (const double parameter : parameters_where(axis, value)) {
        const auto place = std::find_if(found.begin(), found.end(), [&](const Stop& stop) {
          return stop.parameter >= parameter;
        });
        if (place == found.begin() || place == found.end()) continue;
        // At a corner, two sides of the box give one stop.
        const auto stop =
            place->parameter == parameter ? place : found.insert(place, {parameter, at(parameter)});
        if (stop + 1 != found.end()) stop->circle.center.*axis = value;
      }
    }
  }
  return found;
}

std::vector<Path> Edge::sample(const Sampling& sampling) const {
  check(sampling);
  std::vector<Path> paths;
  if (min_clearance() > sampling.max_clearance) return paths;
  if (sampling.box && sampling.box->is_empty()) return paths;
  const std::vector<Stop> found = stops(sampling);
  const auto placed = [&](const Circle& circle) {
    return sampling.box ? Circle{clamped_to(*sampling.box, circle.center), circle.radius} : circle;
  };
  bool is_open = false;
  for (std::size_t i = 1; i < found.size(); ++i) {
    const Stop& from = found[i - 1];
    const Stop& to = found[i];
    const bool is_bounded = std::isfinite(from.circle.radius) && std::isfinite(to.circle.radius);
    if (!is_bounded && !sampling.box) {
      throw UsageError("an edge without an end needs a box or a greatest clearance to be sampled");
    }
    const bool is_kept =
        is_bounded &&
        (!sampling.box || sampling.box->contains(at(from.parameter / 2 + to.parameter / 2).center));
    if (is_kept) {
      if (!is_open) paths.push_back({placed(from.circle)});
      sample_between(from.parameter, to.parameter, sampling.tolerance, paths.back());
      paths.back().push_back(placed(to.circle));
    }
    is_open = is_kept;
  }
  return paths;
}

}  // namespace svd
