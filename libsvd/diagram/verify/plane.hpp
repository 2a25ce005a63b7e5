// The verifier's own view of the sites, from the inputs' coordinates alone.
//
// A check is a generic function that takes signs and returns a verdict. It runs in double-doubles,
// whose error bounds are proven, and again in exact numbers if any sign was in doubt.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>

#include "numbers/exact.hpp"
#include "numbers/precise.hpp"
#include "numbers/vec.hpp"
#include "predicates/sites.hpp"

namespace svd::detail::verify {

// A point as a fraction, since exact numbers have no division.
template <class Number>
struct Fraction {
  Vec<Number> scaled;
  Number weight;  // Positive.
};

template <class Number>
class Plane {
 public:
  // Positions are given from `origin`, which keeps the numbers small.
  Plane(const SiteTable& table, Spot origin, bool& is_in_doubt)
      : table_(table), origin_(origin), is_in_doubt_(is_in_doubt) {
    if (!origin.is_exact()) origin_rest_ = from_rounded_origin(origin);
  }

  [[nodiscard]] const SiteTable& table() const { return table_; }
  [[nodiscard]] Plane moved_to(Spot origin) const { return {table_, origin, is_in_doubt_}; }

  [[nodiscard]] int sign(const Number& value) const {
    const std::optional<int> known = value.sign();
    is_in_doubt_ = is_in_doubt_ || !known;
    return known.value_or(0);
  }

  // The sign, or 0 where this stage cannot tell it from 0.
  [[nodiscard]] static int evident_sign(const Number& value) {
    return std::optional<int>(value.sign()).value_or(0);
  }

  [[nodiscard]] Fraction<Number> at(Spot spot) const {
    const Fraction<Number> point = from_rounded_origin(spot);
    if (origin_.is_exact()) return point;
    return {point.scaled * origin_rest_.weight - origin_rest_.scaled * point.weight,
            point.weight * origin_rest_.weight};
  }
  [[nodiscard]] Fraction<Number> at(SiteRef point) const { return at(table_.spot(point)); }

  [[nodiscard]] static Vec<Number> step(const Segment& input) {
    return {Number(input.to.x) - Number(input.from.x), Number(input.to.y) - Number(input.from.y)};
  }
  [[nodiscard]] Vec<Number> step(Directed segment) const { return step(table_.carrier(segment)); }

  // A point on a segment's line.
  [[nodiscard]] Fraction<Number> on_line(Directed segment) const {
    return at(Spot{table_.inputs[segment.record->line].from});
  }

  // Whether `value` is the double nearest to value + excess / weight, ties to even. An infinite
  // value stands for the largest double and all beyond it.
  [[nodiscard]] bool is_nearest(double value, const Number& excess, const Number& weight) const {
    if (std::optional<int>(excess.sign()) == 0) return true;
    const bool is_even = std::bit_cast<std::uint64_t>(value) % 2 == 0;
    const auto is_short_of_half_way = [&](int way) {
      const double next = std::nextafter(value, way * unbounded);
      if (std::isinf(next)) return true;
      const int side = way * sign(twice(excess) - Number(next - value) * weight);
      return side < 0 || (side == 0 && is_even);
    };
    return is_short_of_half_way(-1) && is_short_of_half_way(1);
  }

  // Whether both coordinates of `rounded` are the nearest doubles to those of a point.
  [[nodiscard]] bool rounds_to(const Fraction<Number>& point, Point rounded) const {
    const Fraction<Number> claim = at(Spot{rounded});
    const Vec<Number> excess = way_between(claim, point);
    const Number weight = claim.weight * point.weight;
    return is_nearest(rounded.x, excess.x, weight) && is_nearest(rounded.y, excess.y, weight);
  }

  // The vector from one point to another, times both their weights.
  [[nodiscard]] static Vec<Number> way_between(const Fraction<Number>& from,
                                               const Fraction<Number>& to) {
    return to.scaled * from.weight - from.scaled * to.weight;
  }

 private:
  [[nodiscard]] Fraction<Number> from_rounded_origin(Spot spot) const {
    if (spot.is_exact()) return {step({origin_.xy, spot.xy}), Number(1)};
    // The mean of one input's ends, each weighted by how far the other is from the second input.
    const Segment& first = table_.inputs[table_[spot.crossing].line];
    const Segment& second = table_.inputs[table_[spot.crossing].to.index()];
    const Number before = cross(step(second), step({first.from, second.from}));
    const Number after = cross(step(second), step({second.from, first.to}));
    const Vec<Number> sum =
        step({origin_.xy, first.from}) * after + step({origin_.xy, first.to}) * before;
    const Number weight = before + after;
    return sign(weight) < 0 ? Fraction<Number>{-sum, -weight} : Fraction<Number>{sum, weight};
  }

  const SiteTable& table_;
  Spot origin_;
  bool& is_in_doubt_;
  Fraction<Number> origin_rest_{};
};

// The true verdict of check(plane).
template <class Check>
auto decide(const SiteTable& table, Spot origin, const Check& check) {
  bool is_in_doubt = false;
  const auto verdict = check(Plane<Precise>(table, origin, is_in_doubt));
  if (!is_in_doubt) return verdict;
  const ExactScope scope;
  return check(Plane<Exact>(table, origin, is_in_doubt));
}

}  // namespace svd::detail::verify
