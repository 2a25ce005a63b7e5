#include "diagram/sweep/breakpoints.hpp"

#include <utility>

#include "base/orientation.hpp"
#include "predicates/stages.hpp"

namespace svd::detail::sweep {
namespace {

// In the long run, a breakpoint beside a parabola moves square to this, and to its left.
inline Segment baseline(const SiteTable& table, SiteRef left, SiteRef right) {
  if (left.is_segment()) return span_of(table, left);
  if (right.is_segment()) return span_of(table, right);
  return {table[left].xy, table[right].xy};
}

// How far an arc is below the frame's origin, a point of the sweep line: a numerator, and a
// denominator that is not negative.
template <class Frame, class Number = typename Frame::Number>
std::pair<Number, Number> depth_of(const SiteTable& table, const Frame& frame, SiteRef arc) {
  if (arc.is_segment()) {
    const Directed side = table.directed(arc);
    return {frame.clearance(side), frame.direction(side).x + frame.length(side)};
  }
  const Vec<Number> focus = frame.point(table.spot(arc));
  return {dot(focus, focus), -twice(focus.y)};
}

}  // namespace

// Three sites have one such circle at most, so two breakpoints can pass each other only once. It is
// enough to ask whether they end up in the wrong order, and that takes no circle.
bool converge(const SiteTable& table, const SiteTriple& arcs) {
  const auto [left, middle, right] = arcs;
  if (middle.is_segment()) {
    // Every neighbour eats into a straight arc, but for the segment's own ends and other side.
    if (left == middle.reversed() || right == middle.reversed()) return false;
    return !table.ends_at(middle, left) || !table.ends_at(middle, right);
  }
  // The order of the baselines, anticlockwise from due west.
  const Segment first = baseline(table, left, middle);
  const Segment second = baseline(table, middle, right);
  return rises(first) == rises(second) ? cross_sign(first, second) > 0 : rises(second);
}

bool Breakpoints::is_before_straight(Point site, SiteRef left, SiteRef right) const {
  if (left.is_segment() && right.is_segment()) {
    // The two sides of a segment meet where it crosses the sweep line.
    if (left != right.reversed()) return is_higher(site, left, right);
    const Segment span = span_of(table_, left);
    return orientation(span.from, span.to, site) > 0;
  }
  if (runs_west(baseline(table_, left, right))) return true;  // As between the lowest points.

  // A parabola is above a straight arc only for a stretch around the normal through its focus.
  // For an end of the segment itself, that stretch has no length.
  const bool is_own_end = table_.are_segment_and_end(left, right);
  if (right.is_segment()) {
    return is_before_normal(site, left, right) || (!is_own_end && is_higher(site, left, right));
  }
  return is_before_normal(site, right, left) && (is_own_end || is_higher(site, left, right));
}

// Whether `site` is left of where a point's parabola meets the ray from it along a side's normal.
bool Breakpoints::is_before_normal(Point site, SiteRef point, SiteRef side) const {
  return Stages(table_, counts_, {site}).from_doubles({}, [&](const auto& frame) {
    const auto focus = frame.point(table_.spot(point));
    const auto step = frame.direction(table_.directed(side));
    return focus.x * frame.length(table_.directed(side)) + dot(focus, step);
  }) > 0;
}

// Whether, straight below `site`, one arc is above another if both are prolonged.
bool Breakpoints::is_higher(Point site, SiteRef arc, SiteRef other) const {
  return Stages(table_, counts_, {site}).from_doubles({}, [&](const auto& frame) {
    const auto [depth, weight] = depth_of(table_, frame, arc);
    const auto [other_depth, other_weight] = depth_of(table_, frame, other);
    return other_depth * weight - depth * other_weight;
  }) > 0;
}

}  // namespace svd::detail::sweep
