#include "shapes/features/gap.hpp"

#include <numbers>

#include "base/segment_intersection.hpp"
#include "numbers/exact.hpp"
#include "numbers/vec.hpp"

namespace svd::detail {
namespace {

// Many times what rounding can do to a distance, as a fraction of the lengths that it comes from.
constexpr double gap_rounding = 0x1p-46;

// As a numerator and a denominator.
std::pair<Exact, Exact> exact_square(Point point, const Segment& segment) {
  const auto exact = [](Point p) { return Vec<Exact>{Exact(p.x), Exact(p.y)}; };
  const Vec<Exact> step = exact(segment.to) - exact(segment.from);
  const Vec<Exact> first = exact(point) - exact(segment.from);
  const Vec<Exact> last = exact(point) - exact(segment.to);
  if (dot(first, step).sign() <= 0) return {dot(first, first), Exact(1)};
  if (dot(last, step).sign() >= 0) return {dot(last, last), Exact(1)};
  return {cross(step, first) * cross(step, first), dot(step, step)};
}

// The points where an arc's circle intersects a line. That is given by a normal of length 1, and by
// its distance from the arc's start in that direction.
void add_crossings(const MeasuredArc& arc, Point normal, double height, Polyline& points) {
  const Point start = arc.controls().from;
  const Point inwards = arc.normal_at(start);
  const double curvature = arc.curvature();
  const Point along = turned_left(normal);
  const double slope = dot(along, inwards);
  const double rest = height * (curvature * height - 2 * dot(normal, inwards));
  const double square = slope * slope - curvature * rest;
  if (square < 0) return;
  const double sum = slope + std::copysign(std::sqrt(square), slope);
  for (const double way : {sum / curvature, rest / sum}) {
    if (std::isfinite(way)) points.push_back(start + (normal * height + along * way));
  }
}

}  // namespace

Gap::Gap(Point point, const Segment& segment, bool is_turned)
    : point_(point), segment_(segment), is_turned_(is_turned) {
  const double size = distance(segment.from, segment.to);
  const Point unit = unit_vector(segment.to - segment.from);
  const double along = dot(point - segment.from, unit);
  const bool is_beside = along > 0 && along < size;
  foot_ = is_beside ? segment.from + unit * along : (along <= 0 ? segment.from : segment.to);
  length_ = is_beside ? std::abs(cross(unit, point - segment.from)) : distance(point, foot_);
  error_ = (size + length_) * gap_rounding + 0x1p-1000;
  // Most ties are at a vertex that segments share. This lets them be seen without exact numbers.
  if (along < -error_ || along > size + error_) segment_ = {foot_, foot_};
  if (length_ > error_) return;
  if (lies_on(point, segment)) {
    *this = Gap(point);
  } else {
    length_ = std::max(is_beside ? std::abs(signed_distance(segment, point)) : length_, 0x1p-1074);
  }
}

Gap::Gap(const Segment& first, const Segment& second) : Gap(first.from, second, false) {
  if (first.from == first.to) return;
  if (intersection_of(first, second) == Intersection::cross) {
    *this = Gap(crossing_point(second, first));
    return;
  }
  for (const Gap& other :
       {Gap(first.to, second, false), Gap(second.from, first, true), Gap(second.to, first, true)}) {
    if (compare(other, *this) < 0) *this = other;
  }
}

Gap Gap::turned() const {
  Gap gap = *this;
  gap.is_turned_ = !is_turned_;
  return gap;
}

Gap Gap::to_arc(Point point, const MeasuredArc& arc) {
  const Point foot = arc.nearest(point);
  const auto& [from, via, to] = arc.controls();
  if (foot == from || foot == to) return {point, {foot, foot}, false};
  Gap gap(point);
  const double offset = std::abs(arc.offset(point));
  if (offset <= 0x1p-50 * distance(point, from) || point == via || point == foot) return gap;
  gap.foot_ = foot;
  gap.length_ = offset;
  gap.is_rounded_ = true;
  return gap;
}

// They are nearest at an end of one, where they cross, or on the line that is square to both.
Gap Gap::to_arc(const CurvedEdge& edge, const MeasuredArc& arc) {
  const MeasuredArc* other = edge.arc;
  const Segment ends =
      other != nullptr ? Segment{other->controls().from, other->controls().to} : edge.segment;
  Gap best = to_arc(ends.from, arc);
  if (other == nullptr && ends.from == ends.to) return best;
  const auto from_edge = [&](Point point) {
    return other != nullptr ? to_arc(point, *other).turned() : Gap(point, ends, true);
  };
  const auto consider = [&](const Gap& gap) {
    if (compare(gap, best) < 0) best = gap;
  };
  const Point start = arc.controls().from;
  consider(to_arc(ends.to, arc));
  consider(from_edge(start));
  consider(from_edge(arc.controls().to));

  // A straight edge is a circle of no curvature. `axis` is along the line through both centres.
  const double curvature = other != nullptr ? other->curvature() : 0;
  const Point normal = other != nullptr ? other->normal_at(ends.from)
                                        : turned_left(unit_vector(ends.to - ends.from));
  const Point apart = ends.from - start;
  const Point axis =
      normal + apart * curvature - arc.normal_at(start) * (curvature / arc.curvature());
  if (best.length_ == 0 || axis == Point{}) return best;
  const auto is_within = [](const MeasuredArc& of, Point point) {
    return of.station(point) > 0 && of.station(point) < of.length();
  };
  const Point way = unit_vector(axis);
  Polyline points;
  add_crossings(arc, way, dot(apart, normal + apart * (curvature / 2)) / svd::length(axis), points);
  for (const Point point : points) {
    const bool is_on_edge =
        other != nullptr ? is_within(*other, point) : dot(point - ends.from, point - ends.to) < 0;
    if (is_on_edge && is_within(arc, point)) return Gap(point);
  }
  for (const Point facing : {way, -way}) {
    const Point inwards = arc.normal_at(start);
    double station = std::atan2(cross(inwards, facing), dot(inwards, facing)) / arc.curvature();
    if (station < 0) station += 2 * std::numbers::pi * arc.radius();
    if (station < arc.length()) consider(from_edge(arc.at(station)));
  }
  return best;
}

int compare(const Gap& a, const Gap& b) {
  if (a.length_ == 0 || b.length_ == 0 || std::abs(a.length_ - b.length_) > a.error_ + b.error_) {
    return static_cast<int>(a.length_ > b.length_) - static_cast<int>(a.length_ < b.length_);
  }
  if (a.is_rounded_ && b.is_rounded_) return 0;
  const bool is_exact = !a.is_rounded_ && !b.is_rounded_;
  if (is_exact && a.point_ == b.point_ && a.segment_ == b.segment_) return 0;
  if (is_exact && a.segment_ == Segment{b.point_, b.point_} &&
      b.segment_ == Segment{a.point_, a.point_})
    return 0;
  const ExactScope scope;
  const auto square_of = [](const Gap& gap) {
    return gap.is_rounded_ ? std::pair(Exact(gap.length_) * Exact(gap.length_), Exact(1))
                           : exact_square(gap.point_, gap.segment_);
  };
  const auto [a_top, a_bottom] = square_of(a);
  const auto [b_top, b_bottom] = square_of(b);
  return (a_top * b_bottom - b_top * a_bottom).sign();
}

}  // namespace svd::detail
