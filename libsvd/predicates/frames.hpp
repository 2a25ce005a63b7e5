// A frame presents sites to a formula in one number type, relative to an origin near them.
//
// Every frame has the same functions, so each formula is written once:
//   point(spot)        the place, from the origin
//   direction(segment) a vector along it, of length length(segment)
//   clearance(segment) how far the origin is on its left, times length(segment)
//   moved_to(spot)     the same frame with another origin
#pragma once

#include <array>
#include <cmath>
#include <span>

#include "numbers/approx.hpp"
#include "numbers/exact.hpp"
#include "numbers/precise.hpp"
#include "numbers/vec.hpp"
#include "predicates/sites.hpp"

namespace svd::detail {

class ApproxFrame {
 public:
  using Number = Approx;

  ApproxFrame(const SiteTable& table, Spot origin)
      : table_(table), origin_(origin.xy), origin_error_(origin.error()) {}

  [[nodiscard]] Vec<Approx> point(Spot spot) const {
    const double x = spot.xy.x - origin_.x;
    const double y = spot.xy.y - origin_.y;
    const double error = origin_error_ + spot.error();
    return {{x, std::abs(x) * unit_roundoff + error}, {y, std::abs(y) * unit_roundoff + error}};
  }

  [[nodiscard]] static Vec<Approx> direction(Directed segment) {
    const Point unit = segment.direction();
    return {{unit.x, std::abs(unit.x) * direction_error + underflow_bound},
            {unit.y, std::abs(unit.y) * direction_error + underflow_bound}};
  }

  [[nodiscard]] static One length(Directed /*segment*/) { return {}; }

  [[nodiscard]] Approx clearance(Directed segment) const {
    return cross(point(table_.spot(segment.record->from)), direction(segment));
  }

  [[nodiscard]] ApproxFrame moved_to(Spot origin) const { return {table_, origin}; }

 private:
  const SiteTable& table_;
  Point origin_;
  double origin_error_;
};

template <class Number>
Vec<Number> difference(Point to, Point from) {
  return {Number(to.x) - Number(from.x), Number(to.y) - Number(from.y)};
}

template <>
inline Vec<Precise> difference(Point to, Point from) {
  return {exact_sum(to.x, -from.x), exact_sum(to.y, -from.y)};
}

// Along an axis the vector is a unit one, which keeps the numbers of grids short.
template <class Number>
Vec<Number> step_along(const Segment& input) {
  if (input.from.x == input.to.x) return {Number(), Number(input.from.y < input.to.y ? 1 : -1)};
  if (input.from.y == input.to.y) return {Number(input.from.x < input.to.x ? 1 : -1), Number()};
  return difference<Number>(input.to, input.from);
}

// Two inputs that are not parallel cross at first.from + offset / weight.
template <class Number>
struct LineCrossing {
  Vec<Number> offset;
  Number weight;

  LineCrossing(const Segment& first, const Segment& second) {
    const Vec<Number> along = step_along<Number>(first);
    const Vec<Number> other = step_along<Number>(second);
    offset = along * cross(difference<Number>(second.from, first.from), other);
    weight = cross(along, other);
  }
};

class PreciseFrame {
 public:
  using Number = Precise;

  PreciseFrame(const SiteTable& table, Spot origin) : table_(table), origin_(origin) {
    if (!origin.is_exact()) origin_rest_ = rest(origin);
  }

  [[nodiscard]] Vec<Precise> point(Spot spot) const {
    Vec<Precise> result = difference<Precise>(spot.xy, origin_.xy);
    if (spot.crossing == origin_.crossing) return result;
    if (!spot.is_exact()) result = result + rest(spot);
    return result - origin_rest_;
  }

  [[nodiscard]] Vec<Precise> direction(Directed segment) const {
    return step_along<Precise>(table_.carrier(segment));
  }

  [[nodiscard]] Precise length(Directed segment) const {
    const Vec<Precise> step = direction(segment);
    return sqrt(dot(step, step));
  }

  [[nodiscard]] Precise clearance(Directed segment) const {
    return cross(point({table_.inputs[segment.record->line].from}), direction(segment));
  }

  [[nodiscard]] PreciseFrame moved_to(Spot origin) const { return {table_, origin}; }

 private:
  // What the rounding of a crossing left out.
  [[nodiscard]] Vec<Precise> rest(Spot spot) const;

  const SiteTable& table_;
  Spot origin_;
  Vec<Precise> origin_rest_;
};

// Exact numbers have no division, so this frame enlarges the plane by the denominators of the
// crossings in play. No sign depends on the scale. It must live inside an ExactScope.
class ExactFrame {
 public:
  using Number = Exact;

  // `others` must hold every other crossing that point() will be asked for.
  ExactFrame(const SiteTable& table, Spot origin, std::span<const SiteRef> others);

  [[nodiscard]] Vec<Exact> point(Spot spot) const { return enlarged(spot) - origin_; }
  [[nodiscard]] Vec<Exact> direction(Directed segment) const;
  [[nodiscard]] Exact length(Directed segment) const;
  [[nodiscard]] Exact clearance(Directed segment) const;

  [[nodiscard]] ExactFrame moved_to(Spot origin) const {
    ExactFrame moved = *this;
    moved.origin_ = enlarged(origin);
    return moved;
  }

  [[nodiscard]] Exact scale() const { return scale_; }
  [[nodiscard]] const Vec<Exact>& enlarged_origin() const { return origin_; }

 private:
  struct Crossing {
    SiteRef site;
    Vec<Exact> place;
  };

  void enlarge_for(SiteRef site);
  [[nodiscard]] Vec<Exact> enlarged(Spot spot) const;

  const SiteTable& table_;
  std::array<Crossing, 8> crossings_{};
  std::size_t crossing_count_ = 0;
  Exact scale_{1};
  Vec<Exact> origin_;
};

}  // namespace svd::detail
