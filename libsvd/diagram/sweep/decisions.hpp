// The sweep's exact decisions: the order of events, and where a site meets the beach line. The
// sweep line is horizontal and rises.
#pragma once

#include <array>
#include <cmath>

#include "numbers/approx.hpp"
#include "svd/diagram.hpp"
#include "svd/geometry.hpp"

namespace svd::detail::sweep {

// The priority of a circle event: the height of the top of the circle through three points.
struct CircleTop {
  explicit CircleTop(const std::array<Point, 3>& anticlockwise);

  Approx height;
  std::array<Point, 3> points;
};

class Decisions {
 public:
  [[nodiscard]] const DecisionCounts& counts() const { return counts_; }

  bool is_higher(const CircleTop& top, const CircleTop& other) {
    const auto sign = (top.height - other.height).sign();
    return (sign ? by_doubles(*sign) : staged_order(top, other)) > 0;
  }

  bool is_higher(const CircleTop& top, double height) {
    const auto sign = (top.height - Approx{height}).sign();
    return (sign ? by_doubles(*sign) : staged_order(top, height)) > 0;
  }

  // Whether `site`, on the sweep line, is before the breakpoint of two neighbouring arcs. At least
  // one of their sites must be below the line.
  bool is_before_breakpoint(Point site, Point left, Point right) {
    // The later site's parabola is the narrower: it is on top only for a stretch around that site.
    if (left.y > right.y && site.x <= left.x) return true;
    if (right.y > left.y && site.x >= right.x) return false;

    // The parabola of p is |site - p|^2 / (2 (site.y - p.y)) below the site.
    const auto square = [&](Point p) {
      return (site.x - p.x) * (site.x - p.x) + (site.y - p.y) * (site.y - p.y);
    };
    const double to_left = square(left) * (site.y - right.y);
    const double to_right = square(right) * (site.y - left.y);
    // Each is a product of positive terms, rounded 6 times.
    const double error = (to_left + to_right) * (8 * unit_roundoff) + underflow_bound;
    if (std::abs(to_right - to_left) > error) return by_doubles(to_right > to_left ? 1 : -1) > 0;
    return staged_parabolas(site, left, right) > 0;
  }

 private:
  int by_doubles(int sign) {
    ++counts_.doubles;
    return sign;
  }

  int staged_order(const CircleTop& top, const CircleTop& other);
  int staged_order(const CircleTop& top, double height);
  int staged_parabolas(Point site, Point left, Point right);

  template <class Formula>
  int from_double_doubles(const Formula& formula);

  DecisionCounts counts_;
};

}  // namespace svd::detail::sweep
