#include "diagram/crossing_estimate.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "diagram/plane.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {
namespace {

// Twice a mean of 50 is that rare, by Chernoff's bound.
constexpr double least_evidence = 100;

// Rounding may go either way here, so whatever is in doubt counts as no crossing.
struct SampledCrossing {
  Point place;
  double doubt = 0;  // Far more than the error of `place`.
};

std::optional<SampledCrossing> clear_crossing(const Segment& a, const Segment& b) {
  const Point a_step = a.to - a.from;
  const Point b_step = b.to - b.from;
  const double turn = cross(a_step, b_step);
  const double along_a = cross(b.from - a.from, b_step) / turn;
  const double along_b = cross(b.from - a.from, a_step) / turn;
  if (!(along_a > 0 && along_a < 1 && along_b > 0 && along_b < 1)) return std::nullopt;

  const double sine = std::abs(turn) / length(a_step) / length(b_step);
  const double doubt = 1e-14 * ((length(a_step) + length(b_step)) / sine + length(a.from));
  const double room = std::min(std::min(along_a, 1 - along_a) * length(a_step),
                               std::min(along_b, 1 - along_b) * length(b_step));
  if (!(room > doubt)) return std::nullopt;
  return SampledCrossing{a.from + a_step * along_a, doubt};
}

// Where more than two inputs meet, many pairs stand for one crossing or none.
bool is_of_two_alone(const SampledCrossing& crossing, std::span<const Segment> inputs) {
  int passing = 0;
  return std::none_of(inputs.begin(), inputs.end(), [&](const Segment& input) {
    const double doubt = crossing.doubt + 1e-14 * length(input.to - input.from);
    return distance(nearest_point(input, crossing.place), crossing.place) <= doubt && ++passing > 2;
  });
}

}  // namespace

void refuse_far_too_many_crossings(std::span<const Segment> inputs, std::size_t limit) {
  const auto count = static_cast<double>(inputs.size());
  const double pairs = count * count / 2;
  const double too_many = 2 * static_cast<double>(limit) + 1;
  if (pairs < std::max(too_many, 1e6)) return;

  // Few enough to cost an ordinary build nothing.
  const double samples = std::min(2 * least_evidence * pairs / too_many, 1e5);
  const double needed = std::max(least_evidence, too_many * samples / pairs);
  std::mt19937_64 random;
  std::vector<SampledCrossing> found;
  for (auto left = static_cast<std::size_t>(samples); left > 0; --left) {
    const Segment& first = inputs[random() % inputs.size()];
    const Segment& second = inputs[random() % inputs.size()];
    if (const auto crossing = clear_crossing(first, second)) found.push_back(*crossing);
  }
  if (static_cast<double>(found.size()) < needed) return;

  // Each of these costs a pass over the inputs, so only so many stand for the rest.
  const auto tested =
      static_cast<std::size_t>(std::min(needed * 2, static_cast<double>(found.size())));
  const std::span<const SampledCrossing> some(found.data(), tested);
  const auto plain = static_cast<double>(std::count_if(
      some.begin(), some.end(), [&](const auto& each) { return is_of_two_alone(each, inputs); }));
  if (plain >= least_evidence &&
      plain / static_cast<double>(tested) * static_cast<double>(found.size()) >= needed) {
    throw TooManyCrossings("the segments cross in more than " + std::to_string(limit) + " places");
  }
}

}  // namespace svd::detail
