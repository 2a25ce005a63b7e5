#include "diagram/sweep/decisions.hpp"

#include <optional>

#include "numbers/exact.hpp"
#include "numbers/precise.hpp"
#include "numbers/vec.hpp"
#include "predicates/frames.hpp"

namespace svd::detail::sweep {
namespace {

// The centre of three points' circle, measured from the first, is this over a positive weight.
template <class Number>
struct WeightedCenter {
  Vec<Number> offset;
  Number weight;

  explicit WeightedCenter(const std::array<Point, 3>& points) {
    const Vec<Number> a = difference<Number>(points[1], points[0]);
    const Vec<Number> b = difference<Number>(points[2], points[0]);
    offset = turned_left(a * dot(b, b) - b * dot(a, a));
    weight = twice(cross(a, b));
  }
};

// Yap's (A + sqrt(B)) / D, measured from the first point. D is positive.
template <class Number>
struct Priority {
  Number numerator;
  Number denominator;

  explicit Priority(const std::array<Point, 3>& points) {
    const WeightedCenter<Number> center(points);
    numerator = center.offset.y + sqrt(dot(center.offset, center.offset));
    denominator = center.weight;
  }
};

// The order of two tops, if those of the centres and of the radii are certain and do not disagree.
// This takes no root, so it proves the ties of a grid, where nothing else is rounded.
SVD_WITH_FMA std::optional<int> order_by_parts(const std::array<Point, 3>& first,
                                               const std::array<Point, 3>& second) {
  const WeightedCenter<Precise> a(first);
  const WeightedCenter<Precise> b(second);
  const Vec<Precise> p = a.offset * b.weight;
  const Vec<Precise> q = b.offset * a.weight;
  const Precise rise = exact_sum(first[0].y, -second[0].y);
  const auto centers = (rise * a.weight * b.weight + p.y - q.y).sign();
  const auto radii = (dot(p, p) - dot(q, q)).sign();
  if (!centers || !radii || *centers * *radii < 0) return std::nullopt;
  return *centers != 0 ? centers : radii;
}

// Whether one triple is the other, moved sideways. A grid has whole rows of such ties.
bool is_shifted_copy(const std::array<Point, 3>& first, const std::array<Point, 3>& second) {
  const Precise shift = exact_sum(first[0].x, -second[0].x);
  for (std::size_t i = 0; i < 3; ++i) {
    const Precise own = exact_sum(first[i].x, -second[i].x);
    if (first[i].y != second[i].y || own.high != shift.high || own.low != shift.low) return false;
  }
  return true;
}

}  // namespace

CircleTop::CircleTop(const std::array<Point, 3>& anticlockwise) : points(anticlockwise) {
  const Priority<Approx> priority(points);
  height = Approx{points[0].y} + priority.numerator * inverse(priority.denominator);
}

// The formula is given a zero of the number type to work in.
template <class Formula>
int Decisions::from_double_doubles(const Formula& formula) {
  if (const auto sign = formula(Precise()).sign()) {
    ++counts_.double_doubles;
    return *sign;
  }
  ++counts_.exact;
  const ExactScope scope;
  return formula(Exact()).sign();
}

int Decisions::staged_order(const CircleTop& top, const CircleTop& other) {
  if (is_shifted_copy(top.points, other.points)) {
    ++counts_.structure;
    return 0;
  }
  if (const auto sign = order_by_parts(top.points, other.points)) {
    ++counts_.double_doubles;
    return *sign;
  }
  return from_double_doubles([&]<class Number>(Number /*zero*/) {
    const Priority<Number> a(top.points);
    const Priority<Number> b(other.points);
    const Number rise = Number(top.points[0].y) - Number(other.points[0].y);
    return (rise * a.denominator + a.numerator) * b.denominator - b.numerator * a.denominator;
  });
}

int Decisions::staged_order(const CircleTop& top, double height) {
  return from_double_doubles([&]<class Number>(Number /*zero*/) {
    const Priority<Number> own(top.points);
    return (Number(top.points[0].y) - Number(height)) * own.denominator + own.numerator;
  });
}

int Decisions::staged_parabolas(Point site, Point left, Point right) {
  return from_double_doubles([&]<class Number>(Number /*zero*/) {
    const Vec<Number> a = difference<Number>(site, left);
    const Vec<Number> b = difference<Number>(site, right);
    return dot(b, b) * a.y - dot(a, a) * b.y;
  });
}

}  // namespace svd::detail::sweep
