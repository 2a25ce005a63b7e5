// The shortest line between two edges, whose length can be compared with another's exactly. Where
// it ends within an arc, that is its rounded length.
#pragma once

#include "shapes/polygon/measured_arc.hpp"

namespace svd::detail {

class Gap {
 public:
  explicit Gap(Point point)
      : point_(point), segment_{point, point}, foot_(point) {}  // Of no length.
  Gap(const Segment& first, const Segment& second);             // Either may be a point.
  static Gap between(const CurvedEdge& first, const CurvedEdge& second) {
    if (second.arc != nullptr) return to_arc(first, *second.arc);
    return first.arc != nullptr ? to_arc(second, *first.arc).turned()
                                : Gap(first.segment, second.segment);
  }

  // Its ends, on the first segment and on the second.
  [[nodiscard]] Point from() const { return is_turned_ ? foot_ : point_; }
  [[nodiscard]] Point to() const { return is_turned_ ? point_ : foot_; }

  [[nodiscard]] double length() const { return length_; }  // 0 just if they intersect.
  [[nodiscard]] double most_length() const { return length_ + error_; }

  // -1, 0 or 1, as the first is shorter, just as long, or longer.
  friend int compare(const Gap& a, const Gap& b);

 private:
  Gap(Point point, const Segment& segment, bool is_turned);
  static Gap to_arc(Point point, const MeasuredArc& arc);
  static Gap to_arc(const CurvedEdge& edge, const MeasuredArc& arc);
  [[nodiscard]] Gap turned() const;

  // It is as long as the distance between these two, unless `is_rounded_`.
  Point point_;
  Segment segment_;
  Point foot_;
  double length_ = 0;
  double error_ = 0;
  bool is_turned_ = false;
  bool is_rounded_ = false;
};

}  // namespace svd::detail
