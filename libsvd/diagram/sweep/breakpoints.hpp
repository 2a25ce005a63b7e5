// The geometry of the beach line. An arc belongs to a point, and is a parabola, or to one side of a
// segment, and is straight. A side is a directed segment, with its arc on its left.
//
// The sweep line is horizontal and rises, and takes points at one height from left to right. So a
// horizontal segment starts at its left end, like one that rises very slightly.
#pragma once

#include <cmath>

#include "predicates/sites.hpp"
#include "predicates/vertex.hpp"
#include "svd/diagram.hpp"

namespace svd::detail::sweep {

inline bool is_swept_before(Point a, Point b) { return a.y < b.y || (a.y == b.y && a.x < b.x); }
inline bool rises(const Segment& span) { return is_swept_before(span.from, span.to); }
inline bool runs_west(const Segment& span) { return span.from.y == span.to.y && !rises(span); }

inline Segment span_of(const SiteTable& table, SiteRef side) {
  const Directed segment = table.directed(side);
  return {table[segment.tail()].xy, table[segment.head()].xy};
}

// The lower side of a horizontal segment. All its circles have their tops on the segment.
inline bool is_underside(const SiteTable& table, SiteRef site) {
  return site.is_segment() && runs_west(span_of(table, site));
}

// Whether the middle one of three neighbouring arcs shrinks to a point, if nothing comes between.
// Then they have a circle, which touches them anticlockwise from its top.
bool converge(const SiteTable& table, const SiteTriple& arcs);

// Finds a point of the sweep line among the breakpoints.
class Breakpoints {
 public:
  Breakpoints(const SiteTable& table, DecisionCounts& counts) : table_(table), counts_(counts) {}

  // Whether `site` is strictly left of the breakpoint between two neighbouring arcs.
  [[nodiscard]] bool is_before(Point site, SiteRef left, SiteRef right) const {
    if (left.is_segment() || right.is_segment()) return is_before_straight(site, left, right);
    const Point a = table_[left].xy;
    const Point b = table_[right].xy;
    // The later point's parabola is the narrower: it is on top only for a stretch around that
    // point.
    if (a.y > b.y && site.x <= a.x) return true;
    if (b.y > a.y && site.x >= b.x) return false;
    if (runs_west({a, b})) return true;  // Below the lowest points, it is at infinity.

    // As is_higher, with a bound worked out by hand: products of positive terms, rounded 6 times.
    const auto square = [&](Point p) {
      return (site.x - p.x) * (site.x - p.x) + (site.y - p.y) * (site.y - p.y);
    };
    const double to_left = square(a) * (site.y - b.y);
    const double to_right = square(b) * (site.y - a.y);
    const double error = (to_left + to_right) * (8 * unit_roundoff) + underflow_bound;
    if (!(std::abs(to_right - to_left) > error)) return is_higher(site, left, right);
    ++counts_.doubles;
    return to_right > to_left;
  }

 private:
  [[nodiscard]] bool is_before_straight(Point site, SiteRef left, SiteRef right) const;
  [[nodiscard]] bool is_before_normal(Point site, SiteRef point, SiteRef side) const;
  [[nodiscard]] bool is_higher(Point site, SiteRef arc, SiteRef other) const;

  const SiteTable& table_;
  DecisionCounts& counts_;
};

}  // namespace svd::detail::sweep
