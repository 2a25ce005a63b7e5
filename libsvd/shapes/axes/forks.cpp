#include "shapes/axes/forks.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "diagram/cross_product.hpp"
#include "diagram/plane.hpp"

namespace svd::detail::axes {
namespace {

// Two forks closer than this many radii are one,
constexpr double longest_link = 0.8;
// and so are those closer than this, where two lines cross aslant.
constexpr double longest_slanted_link = 2.5;

// Both halves of a through line keep within 15 degrees of its chord.
constexpr double through_cosine = 0.965;

// Where an arm is clear of its fork.
struct Approach {
  Arm arm = 0;
  Path rest;      // From there on.
  Point heading;  // Away from the fork.

  [[nodiscard]] Point place() const { return rest.front().center; }
};

Approach approach_of(const Axis& axis, Arm arm) {
  const Path path = axis.path(arm);
  const std::vector<double> distances = distances_along(path);
  const double radius = path.front().radius;
  const double clear = std::min(radius, 0.45 * distances.back());
  Approach approach{arm, {point_along(path, distances, clear)}, {}};
  for (std::size_t i = 0; i < path.size(); ++i) {
    if (distances[i] > clear) append(approach.rest, path[i]);
  }
  const Circle ahead = point_along(path, distances, clear + radius / 2);
  approach.heading = unit_vector(ahead.center - approach.place());
  return approach;
}

// The widest pair of approaches that lie in line.
std::optional<Segment> through_line(const std::vector<Approach>& approaches) {
  std::optional<Segment> best;
  double best_merit = 0;
  for (std::size_t i = 0; i < approaches.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Approach& a = approaches[i];
      const Approach& b = approaches[j];
      const Point chord = unit_vector(b.place() - a.place());
      const double alignment = std::min(-dot(a.heading, chord), dot(b.heading, chord));
      const double merit = alignment * std::min(a.rest[0].radius, b.rest[0].radius);
      if (alignment >= through_cosine && merit > best_merit) {
        best = {a.place(), b.place()};
        best_merit = merit;
      }
    }
  }
  return best;
}

bool is_end_of(const Segment& through, const Approach& approach) {
  return approach.place() == through.from || approach.place() == through.to;
}

// The point of the through line that the other approaches head for, by least squares.
Point meeting_point(const Segment& through, const std::vector<Approach>& approaches) {
  const Point step = through.to - through.from;
  double sum = 0;
  double weight = 0;
  for (const Approach& approach : approaches) {
    if (is_end_of(through, approach)) continue;
    const double rate = cross(approach.heading, step);
    sum += rate * cross(approach.heading, approach.place() - through.from);
    weight += rate * rate;
  }
  return through.from + step * (weight > 0 ? std::clamp(sum / weight, 0.2, 0.8) : 0.5);
}

bool is_crossed_by_another(const Segment& through, std::vector<Approach> approaches) {
  std::erase_if(approaches, [&](const Approach& approach) { return is_end_of(through, approach); });
  const std::optional<Segment> other = through_line(approaches);
  return other && turn_sign(through.from, through.to, other->from) !=
                      turn_sign(through.from, through.to, other->to);
}

// Makes arms start from one point of their through line; false if they have none.
bool straighten(Axis& axis, const std::vector<Arm>& arms, const Banks& banks,
                bool needs_crossing = false) {
  std::vector<Approach> approaches;
  double radius = 0;
  for (const Arm arm : arms) {
    // Both ends of a loop cannot be redrawn from one copy of it.
    if (std::find(arms.begin(), arms.end(), opposite(arm)) != arms.end()) return false;
    approaches.push_back(approach_of(axis, arm));
    radius = std::max(radius, axis.start_circle(arm).radius);
  }
  const std::optional<Segment> through = through_line(approaches);
  if (!through || (needs_crossing && !is_crossed_by_another(*through, approaches))) return false;
  const Circle fork{meeting_point(*through, approaches), radius};
  for (const Approach& approach : approaches) {
    if (approach.place() == fork.center || banks.block({approach.place(), fork.center}))
      return false;
  }
  for (Approach& approach : approaches) {
    approach.rest.insert(approach.rest.begin(), fork);
    axis.set_path(approach.arm, std::move(approach.rest));
    axis.branches[branch_of(approach.arm)].nodes[approach.arm % 2] = axis.start(arms[0]);
  }
  return true;
}

// The branches between two forks that may really be one, each after its length in radii.
std::vector<std::pair<double, Arm>> short_links(const Axis& axis, const Incidence& incidence) {
  std::vector<std::pair<double, Arm>> found;
  for (Arm arm = 0; arm < axis.arm_count(); arm += 2) {
    const auto& [nodes, path] = axis.branches[branch_of(arm)];
    if (nodes[0] == nodes[1] || incidence.degree(nodes[0]) < 3 || incidence.degree(nodes[1]) < 3) {
      continue;
    }
    const double radius = std::min(path.front().radius, path.back().radius);
    const double size = length_of(path);
    if (size < longest_slanted_link * radius) found.emplace_back(size / radius, arm);
  }
  std::sort(found.begin(), found.end());
  return found;
}

}  // namespace

Axis with_straight_forks(Axis axis, const Banks& banks) {
  const Incidence incidence(axis);
  std::vector<bool> is_done(axis.node_count);
  std::vector<bool> is_kept(axis.branches.size(), true);
  for (const auto& [size, link] : short_links(axis, incidence)) {
    const std::array<Node, 2> forks = axis.branches[branch_of(link)].nodes;
    if (is_done[forks[0]] || is_done[forks[1]]) continue;
    std::vector<Arm> arms;
    for (const Node fork : forks) {
      for (const Arm arm : incidence.arms(fork)) {
        if (branch_of(arm) != branch_of(link)) arms.push_back(arm);
      }
    }
    if (!straighten(axis, arms, banks, size >= longest_link)) continue;
    is_kept[branch_of(link)] = false;
    is_done[forks[0]] = true;
    is_done[forks[1]] = true;
  }
  for (Node node = 0; node < axis.node_count; ++node) {
    const std::span<const Arm> arms = incidence.arms(node);
    if (!is_done[node] && arms.size() >= 3) straighten(axis, {arms.begin(), arms.end()}, banks);
  }
  return part_of(std::move(axis), is_kept);
}

}  // namespace svd::detail::axes
