// A circular arc, ready to be measured against.
//
// It is held as a start, a direction and a curvature. A centre and a radius would lose all their
// digits on an arc that is nearly straight.
#pragma once

#include "base/box.hpp"
#include "svd/polygon.hpp"

namespace svd::detail {

// It runs from the end that is first by x and y, so both directions give the same bits. A whole
// circle runs anticlockwise. Left and right are as seen that way.
class MeasuredArc {
 public:
  explicit MeasuredArc(CircularArc arc);

  // False for points that are in line, or not finite. No other function may be called then.
  [[nodiscard]] bool is_curved() const { return std::isnormal(curvature_) && length_ < infinity; }

  [[nodiscard]] const CircularArc& controls() const { return controls_; }
  [[nodiscard]] double length() const { return length_; }
  [[nodiscard]] double curvature() const { return curvature_; }  // Positive if it turns left.
  [[nodiscard]] double radius() const { return 1 / std::abs(curvature_); }
  [[nodiscard]] Point center() const { return controls_.from + normal_ * (1 / curvature_); }

  // A station is a distance along the arc from its start.
  [[nodiscard]] Point at(double station) const;

  // ---- These are about a point's foot: the nearest point of the whole circle.

  [[nodiscard]] Point foot(Point point) const { return point - normal_at(point) * offset(point); }
  [[nodiscard]] double offset(Point point) const;    // The distance, positive on the left.
  [[nodiscard]] Point normal_at(Point point) const;  // To the left.
  [[nodiscard]] Point tangent_at(Point point) const { return -turned_left(normal_at(point)); }
  [[nodiscard]] double station(Point point) const;  // That of the nearer end, if it is off the arc.

  // The nearest point of the arc itself. At an end, it is exactly that end.
  [[nodiscard]] Point nearest(Point point) const;

  // ---- These are about a chord, which must be short of a half circle.

  [[nodiscard]] double length_over(const Segment& chord) const;
  [[nodiscard]] double bulge_over(const Segment& chord) const;  // Never less than the truth.

  // 1 if the chord runs the arc's way, and otherwise -1.
  [[nodiscard]] double sense_of(const Segment& chord) const;

 private:
  CircularArc controls_;
  Point normal_;  // At the start.
  double curvature_ = 0;
  double length_ = 0;
};

// An edge of a line or a ring. If it is a chord, it stands for the whole of its arc.
struct CurvedEdge {
  Segment segment;
  const MeasuredArc* arc = nullptr;

  [[nodiscard]] double bulge() const { return arc != nullptr ? arc->bulge_over(segment) : 0; }

  // The direction of travel at a point of it, of length 1.
  [[nodiscard]] Point direction_at(Point point) const {
    return arc != nullptr ? arc->tangent_at(point) * arc->sense_of(segment)
                          : unit_vector(segment.to - segment.from);
  }

  // Positive if it turns left.
  [[nodiscard]] double curvature() const {
    return arc != nullptr ? arc->curvature() * arc->sense_of(segment) : 0;
  }
};

// In radians, positive to the left: how the true curve turns where one edge follows another.
double turn_at_joint(const CurvedEdge& before, const CurvedEdge& after);

}  // namespace svd::detail
