#include "diagram/build/crossing_estimate.hpp"

#include <algorithm>
#include <random>
#include <string>
#include <vector>

#include "base/segment_intersection.hpp"
#include "numbers/approx.hpp"
#include "numbers/exact.hpp"
#include "numbers/precise.hpp"
#include "numbers/vec.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {
namespace {

// The place where two inputs cross, in one kind of number.
template <class Number>
class MeetingPlace {
 public:
  MeetingPlace(const Segment& first, const Segment& second) : origin_(first.from) {
    const Vec<Number> along = step(first.from, first.to);
    const Vec<Number> other = step(second.from, second.to);
    offset_ = along * cross(step(first.from, second.from), other);
    weight_ = cross(along, other);
  }

  // Zero if the place is on the line.
  [[nodiscard]] Number off(const Segment& line) const {
    return cross(step(line.from, line.to), step(line.from, origin_) * weight_ + offset_);
  }

 private:
  static Vec<Number> step(Point from, Point to) {
    return {Number{to.x} - Number{from.x}, Number{to.y} - Number{from.y}};
  }

  Point origin_;
  Vec<Number> offset_;
  Number weight_;
};

// How much of a crossing one pair stands for: several pairs may share it, and at an end it is none.
// It errs only on the low side.
double share_of_crossing(const Segment& first, const Segment& second,
                         std::span<const Segment> inputs) {
  const MeetingPlace<Approx> rough(first, second);
  const MeetingPlace<Precise> fine(first, second);
  const auto is_on = [&](const Segment& line) {
    if (rough.off(line).sign()) return false;
    if (const auto sign = fine.off(line).sign()) return *sign == 0;
    const ExactScope scope;
    return MeetingPlace<Exact>(first, second).off(line).sign() == 0;
  };
  const auto is_at = [&](Point end) {
    return orientation(first.from, first.to, end) == 0 &&
           orientation(second.from, second.to, end) == 0;
  };
  constexpr int most_lines = 8;
  int lines = 0;
  for (const Segment& input : inputs) {
    const bool is_point = input.from == input.to;
    if (!is_point && !is_on(input)) continue;
    if (is_at(input.from) || is_at(input.to) || (!is_point && ++lines > most_lines)) return 0;
  }
  return 2.0 / (lines * (lines - 1));
}

}  // namespace

void refuse_far_too_many_crossings(std::span<const Segment> inputs, std::size_t limit) {
  // Within the limit the sample is expected to hold half this, and Chernoff's bound gives the odds.
  constexpr double enough = 100;
  constexpr double most_samples = 1e5;        // They cost an ordinary build next to nothing.
  constexpr std::size_t most_weighed = 1000;  // Each takes a pass over the inputs.
  constexpr double fewest_pairs = 1e6;        // Fewer are soon built.

  const double pairs = static_cast<double>(inputs.size()) * static_cast<double>(inputs.size()) / 2;
  const double too_many = 2 * static_cast<double>(limit) + 1;
  if (pairs < std::max(too_many, fewest_pairs)) return;

  std::mt19937_64 random;
  std::vector<std::pair<Segment, Segment>> found;
  auto left = static_cast<std::size_t>(std::min(enough * pairs / too_many, most_samples));
  for (; left > 0 && found.size() < most_weighed; --left) {
    const Segment& first = inputs[random() % inputs.size()];
    const Segment& second = inputs[random() % inputs.size()];
    if (intersection_of(first, second) == Intersection::cross) found.emplace_back(first, second);
  }
  for (double sum = 0; sum + static_cast<double>(found.size()) >= enough; found.pop_back()) {
    sum += share_of_crossing(found.back().first, found.back().second, inputs);
    if (sum >= enough) {
      throw TooManyCrossings("the segments cross in more than " + std::to_string(limit) +
                             " places");
    }
  }
}

}  // namespace svd::detail
