#include "shapes/features/gap.hpp"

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

int compare(const Gap& a, const Gap& b) {
  if (a.length_ == 0 || b.length_ == 0 || std::abs(a.length_ - b.length_) > a.error_ + b.error_) {
    return static_cast<int>(a.length_ > b.length_) - static_cast<int>(a.length_ < b.length_);
  }
  if (a.point_ == b.point_ && a.segment_ == b.segment_) return 0;
  if (a.segment_ == Segment{b.point_, b.point_} && b.segment_ == Segment{a.point_, a.point_})
    return 0;
  const ExactScope scope;
  const auto [a_top, a_bottom] = exact_square(a.point_, a.segment_);
  const auto [b_top, b_bottom] = exact_square(b.point_, b.segment_);
  return (a_top * b_bottom - b_top * a_bottom).sign();
}

}  // namespace svd::detail
