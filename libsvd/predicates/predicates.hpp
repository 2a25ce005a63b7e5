// Every geometric decision, as an exact sign: -1, 0 or 1.
//
// Each tries doubles with an error bound, then double-doubles, then GMP, on one formula. The hot
// ones have an inline triage here, with a bound worked out by hand, in place of the first stage.
#pragma once

#include <cmath>
#include <initializer_list>

#include "predicates/sites.hpp"
#include "predicates/vertex.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {

// A finite vertex's circle. The true centre's two coordinates and radius differ from these by at
// most `error` in sum.
struct BoundedCircle {
  Point center;
  double radius = 0;
  double error = 0;
};

BoundedCircle bounded_circle(const SiteTable& table, const Vertex& vertex);

// Where a place lies in the axes of a segment, from one of its ends.
struct Offset {
  double along = 0;
  double across = 0;  // Positive on the left.
  double error = 0;   // Bounds each.

  // `doubt` bounds the summed errors in the coordinates of `place` and `end`. The rest is one
  // rounding in each difference, product and sum, and direction_error: 9 roundoffs.
  [[gnu::always_inline]] Offset(Point place, Point end, Point direction, double doubt) {
    const double x = place.x - end.x;
    const double y = place.y - end.y;
    along = direction.x * x + direction.y * y;
    across = direction.x * y - direction.y * x;
    error = (std::abs(x) + std::abs(y)) * (16 * unit_roundoff) +
            (doubt * bound_margin + underflow_bound);
  }

  [[gnu::always_inline]] Offset(const Spot& place, const Spot& end, Point direction)
      : Offset(place.xy, end.xy, direction, place.error() + end.error()) {}
};

class Predicates {
 public:
  explicit Predicates(const SiteTable& table) : table_(table) {}

  [[nodiscard]] const SiteTable& table() const { return table_; }
  DecisionCounts& counts() { return counts_; }

  // ---- Points and lines

  // Positive if `c` is on the left of the line from `a` to `b`.
  int orientation(Spot a, Spot b, Spot c) {
    const double left = (b.xy.x - a.xy.x) * (c.xy.y - a.xy.y);
    const double right = (b.xy.y - a.xy.y) * (c.xy.x - a.xy.x);
    const double error = (std::abs(left) + std::abs(right)) * (5 * unit_roundoff) + underflow_bound;
    if (a.is_exact() && b.is_exact() && c.is_exact() && std::abs(left - right) > error) {
      return by_doubles(left - right);
    }
    return staged_orientation(a, b, c);
  }

  // Positive if `d` is inside the circle through `a`, `b` and `c`, which run anticlockwise.
  int in_circle(Point a, Point b, Point c, Point d) {
    const Point p{a.x - d.x, a.y - d.y};
    const Point q{b.x - d.x, b.y - d.y};
    const Point r{c.x - d.x, c.y - d.y};
    const double pp = p.x * p.x + p.y * p.y;
    const double qq = q.x * q.x + q.y * q.y;
    const double rr = r.x * r.x + r.y * r.y;
    const double value =
        pp * (q.x * r.y - q.y * r.x) + qq * (r.x * p.y - r.y * p.x) + rr * (p.x * q.y - p.y * q.x);
    // Each term is rounded 11 times, and |q.x * r.y| + |q.y * r.x| is at most (qq + rr) / 2.
    const double error = (pp * qq + qq * rr + rr * pp) * (12 * unit_roundoff) + underflow_bound;
    return std::abs(value) > error ? by_doubles(value) : staged_in_circle(a, b, c, d, value);
  }

  // Positive if the angle at `corner` between the two others is acute.
  int angle(Spot corner, Spot a, Spot b);

  bool is_at(Spot spot, Point place) {
    return spot.xy == place && (spot.is_exact() || angle(spot, {place}, {place}) == 0);
  }

  // By x, then y.
  bool is_before(Spot a, Spot b);

  // Positive if `second` heads to the left of `first`.
  int turn(Directed first, Directed second) {
    const Point a = first.direction();
    const Point b = second.direction();
    const double value = a.x * b.y - a.y * b.x;
    if (std::abs(value) > 3 * direction_error) return by_doubles(value);
    return staged_turn(first, second);
  }

  // Positive if `place` is on the left of the segment's line.
  int side(Directed segment, Spot place) {
    const Offset offset(place, table_.spot(segment.record->from), segment.direction());
    if (std::abs(offset.across) > offset.error) return by_doubles(offset.across);
    return staged_side(segment, place);
  }

  // Positive if `place` is farther than `mark` in the segment's direction.
  int ahead(Directed segment, Spot mark, Spot place) {
    const Offset offset(place, mark, segment.direction());
    if (std::abs(offset.along) > offset.error) return by_doubles(offset.along);
    return staged_ahead(segment, mark, place);
  }

  // Positive if `first` is farther from `place` than `second`. A segment counts as its whole line.
  int farther(Spot place, SiteRef first, SiteRef second);

  // Two segments leave `corner`, and `place` is in the wedge behind them both. Positive if `place`
  // is in the half of that wedge next to `first`.
  int wedge_half(Spot corner, Directed first, Directed second, Spot place);

  // For the circle of three sites, the first a point: positive if its centre is ahead of that point
  // in a segment's direction. This is only a triage, for the two kinds of circle that need no root.
  // It gives 0 for the others, and where doubles leave doubt.
  [[gnu::always_inline]] int heads_into(const SiteTriple& sites, Point direction) {
    const auto [tail, a, b] = sites;
    const SiteRef point = a.is_segment() ? b : a;
    const SiteRef other = a.is_segment() ? a : b;
    if (!tail.is_input_point() || !point.is_input_point()) return 0;
    // From the tail, the centre c has 2 dot(p, c) = dot(p, p) and 2 dot(q, c) = level.
    const Point origin = table_[tail].xy;
    const Point p{table_[point].xy.x - origin.x, table_[point].xy.y - origin.y};
    Point q;
    double level = 0;
    if (other.is_input_point()) {
      q = {table_[other].xy.x - origin.x, table_[other].xy.y - origin.y};
      level = q.x * q.x + q.y * q.y;
    } else if (table_.ends_at(other, point)) {
      q = table_.directed(other).direction();
      level = 2 * (q.x * p.x + q.y * p.y);
    } else {
      return 0;
    }
    const double value = (p.x * p.x + p.y * p.y) * (direction.x * q.y - direction.y * q.x) -
                         level * (direction.x * p.y - direction.y * p.x);
    // Multiplied out, each term is rounded at most 9 times and holds at most two directions, of 6
    // roundoffs each. The sizes of the terms add up to no more than `size`.
    const double p_size = std::abs(p.x) + std::abs(p.y);
    const double q_size = std::abs(q.x) + std::abs(q.y);
    const double size = p_size * q_size * (3 * p_size + (other.is_segment() ? 0 : q_size));
    return std::abs(value) > size * (24 * unit_roundoff) + underflow_bound ? by_doubles(value) : 0;
  }

  // ---- Finite vertices. These start at the second stage: callers first try the bounded circle.

  // Positive if `place` is inside the circle.
  int inside(const Vertex& vertex, Spot place);

  // Positive if the centre is farther than `mark` in the segment's direction.
  int center_ahead(const Vertex& vertex, Directed segment, Spot mark);

  // Positive if the segment's line cuts the circle.
  int cuts(const Vertex& vertex, Directed segment);

  // Whether two vertices have the same centre.
  bool coincide(const Vertex& first, const Vertex& second);

  // ---- Feet. The foot of a site is its point nearest to a vertex's centre, taking a segment as
  // its whole line. For a site of the vertex, that is where the circle touches it.

  // A point or a segment, which need not be in the table.
  struct Target {
    Spot spot{};
    Directed segment{};  // Null for a point.
  };

  [[nodiscard]] Target target(SiteRef site) const {
    return site.is_segment() ? Target{{}, table_.directed(site)} : Target{table_.spot(site)};
  }

  // The orientation of three feet.
  int feet_orientation(const Vertex& vertex, Target a, Target b, Target c);

  // Positive if the foot is on the left of the segment's line.
  int foot_side(const Vertex& vertex, Target site, Directed segment);

 private:
  int by_doubles(double value) {
    ++counts_.doubles;
    return value > 0 ? 1 : -1;
  }

  int staged_orientation(Spot a, Spot b, Spot c);
  int staged_in_circle(Point a, Point b, Point c, Point d, double estimate);
  int staged_turn(Directed first, Directed second);
  int staged_side(Directed segment, Spot place);
  int staged_ahead(Directed segment, Spot mark, Spot place);

  const SiteTable& table_;
  DecisionCounts counts_;
};

inline DecisionCounts& operator+=(DecisionCounts& total, const DecisionCounts& more) {
  total.structure += more.structure;
  total.doubles += more.doubles;
  total.double_doubles += more.double_doubles;
  total.exact += more.exact;
  return total;
}

}  // namespace svd::detail
