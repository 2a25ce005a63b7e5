#include "shapes/polygon/measured_arc.hpp"

#include <numbers>
#include <utility>

namespace svd::detail {

MeasuredArc::MeasuredArc(CircularArc arc) {
  if (is_before(arc.to, arc.from)) std::swap(arc.from, arc.to);
  controls_ = arc;
  const Point first = arc.via - arc.from;
  const Point second = arc.to - arc.via;
  const Point whole = arc.to - arc.from;
  if (arc.from == arc.to) {
    normal_ = unit_vector(first);
    curvature_ = 2 / svd::length(first);
    length_ = std::numbers::pi * svd::length(first);
    return;
  }
  // Half the sweep is both the turn at `via` and the angle from the tangent to `whole`.
  const Point shorter = dot(first, first) < dot(second, second) ? first : -second;
  const double sine = cross(shorter, whole) / svd::length(first) / svd::length(second);
  const double cosine = dot(unit_vector(first), unit_vector(second));
  const Point along = unit_vector(whole);
  normal_ = unit_vector(turned_left(along) * cosine + along * sine);
  curvature_ = 2 * sine / svd::length(whole);
  length_ = 2 * std::atan2(sine, cosine) / curvature_;
}

Point MeasuredArc::at(double station) const {
  const double angle = station * curvature_;
  const double half_sine = std::sin(angle / 2);
  return controls_.from + (normal_ * (2 * half_sine * (half_sine / curvature_)) -
                           turned_left(normal_) * (std::sin(angle) / curvature_));
}

double MeasuredArc::offset(Point point) const {
  const Point place = point - controls_.from;
  const Point inwards = normal_ - place * curvature_;
  return dot(place, normal_ + inwards) / (1 + svd::length(inwards));
}

// From the very centre, the start is as near as any point.
Point MeasuredArc::normal_at(Point point) const {
  const Point inwards = normal_ - (point - controls_.from) * curvature_;
  return inwards == Point{} ? normal_ : unit_vector(inwards);
}

double MeasuredArc::station(Point point) const {
  const Point place = (point - controls_.from) * curvature_;
  const double round = 2 * std::numbers::pi * radius();
  const double ahead = std::atan2(cross(place, normal_), 1 - dot(place, normal_)) / curvature_;
  const double station = ahead < (length_ - round) / 2 ? ahead + round : ahead;
  return std::clamp(station, 0.0, length_);
}

Point MeasuredArc::nearest(Point point) const {
  const double along = station(point);
  if (along == 0) return controls_.from;
  if (along == length_ || point == controls_.to) return controls_.to;
  // Near the centre rounding decides the direction, so the foot need not lie at that station.
  return offset(point) * curvature_ > 0.5 ? at(along) : foot(point);
}

double MeasuredArc::length_over(const Segment& chord) const {
  const double straight = distance(chord.from, chord.to);
  const double sine = std::min(straight / (2 * radius()), 1.0);
  return sine > 0 ? straight * (std::asin(sine) / sine) : straight;
}

double MeasuredArc::bulge_over(const Segment& chord) const {
  const double half = std::min(distance(chord.from, chord.to) / 2, radius());
  const double sine = half / radius();
  const double sagitta = half * sine / (1 + std::sqrt(1 - sine * sine));
  // The ends lie off the arc by their rounding, and by more if a projection has split the chord.
  return sagitta + std::max(std::abs(offset(chord.from)), std::abs(offset(chord.to))) +
         0x1p-48 * (length_ + std::abs(chord.from.x) + std::abs(chord.from.y));
}

double MeasuredArc::sense_of(const Segment& chord) const {
  return dot(tangent_at(chord.from), chord.to - chord.from) > 0 ? 1 : -1;
}

double turn_at_joint(const CurvedEdge& before, const CurvedEdge& after) {
  const Point arriving = before.direction_at(before.segment.to);
  const Point leaving = after.direction_at(after.segment.from);
  return std::atan2(cross(arriving, leaving), dot(arriving, leaving));
}

}  // namespace svd::detail
