#include "shapes/medial_axis/pruning.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/box.hpp"
#include "shapes/medial_axis/trees.hpp"

namespace svd::detail::axes {
namespace {

// These are reaches beyond the circle at a fork, in radii of that circle.

// What a branch as wide as its junction needs. A stub as long as it is wide has 1.5.
constexpr double channel_reach = 1.05;
// What a broad bay needs for a line to end in it, rather than curl round an island or turn off
// into a brook.
constexpr double bay_reach = 0.6;
// What a bare corner between two straight banks needs: that is 33 degrees. A right angle has 0.41.
constexpr double corner_reach = 2.5;
// Under this, a branch needs ever more slenderness, since rough banks have thin notches.
constexpr double notch_reach = 1.15;
// A stretch whose reach times radius passes this, in squared radii, is too broad to be a notch.
constexpr double notch_area = 0.12;
// Under this, nothing is a channel.
constexpr double crack_reach = 0.1;

// In pixels. A corner of a traced outline stands out by up to a pixel's diagonal.
constexpr double pixel_reach = 1.5;

double farthest_corner(const Box& box, Point from) {
  return length({std::max(from.x - box.min.x, box.max.x - from.x),
                 std::max(from.y - box.min.y, box.max.y - from.y)});
}

// The area that belongs to a tree is farthest from any point at one of the tree's tips.
bool has_tip_beyond(const Axis& axis, const HangingTrees& trees, const std::vector<Box>& tips,
                    Arm top, double radius) {
  if (trees.depth(top) < radius) return false;
  const Point center = axis.start_circle(top).center;
  std::vector<Arm> pending{top};
  while (!pending.empty()) {
    const Arm arm = pending.back();
    pending.pop_back();
    const Box& box = tips[branch_of(arm)];
    if (farthest_corner(box, center) < radius) continue;
    const Circle& end = axis.start_circle(opposite(arm));
    if (trees.incidence().degree(axis.end(arm)) == 1 &&
        distance(center, end.center) + end.radius >= radius)
      return true;
    trees.for_each_child(axis.end(arm), [&](Arm child) { pending.push_back(child); });
  }
  return false;
}

std::vector<bool> far_reaching(const Axis& axis, const HangingTrees& trees, double least_reach,
                               double least_radii = 0) {
  std::vector<bool> is_kept = trees.core();
  std::vector<Box> tips(axis.branches.size());
  for (const Arm arm : trees.arms()) {
    Box& box = tips[branch_of(arm)];
    bool is_needed = least_reach <= 0;
    trees.for_each_child(axis.end(arm), [&](Arm child) {
      box.include(tips[branch_of(child)].min);
      box.include(tips[branch_of(child)].max);
      is_needed = is_needed || is_kept[branch_of(child)];
    });
    const Circle& end = axis.start_circle(opposite(arm));
    if (box.is_empty()) box = grown({end.center, end.center}, end.radius);
    is_kept[branch_of(arm)] =
        is_needed ||
        has_tip_beyond(axis, trees, tips, arm,
                       axis.start_circle(arm).radius * (1 + least_radii) + least_reach);
  }
  return is_kept;
}

// For each branch, what it is together with all that hangs from it. Every channel is also a bay.
struct Verdicts {
  std::vector<bool> is_channel;
  std::vector<bool> is_bay;
};

Verdicts judge_branches(const Axis& axis, const HangingTrees& trees, bool keeps_bays) {
  std::vector<bool> is_channel = trees.core();
  std::vector<bool> is_bay = is_channel;
  std::vector<ChannelTest> tests(axis.branches.size());
  for (const Arm arm : trees.arms()) {
    const Path& path = axis.branches[branch_of(arm)].path;
    ChannelTest test;
    bool is_bare_corner = path.size() == 2;
    trees.for_each_child(axis.end(arm), [&](Arm child) {
      test.include(tests[branch_of(child)]);
      is_bare_corner = false;
    });
    double depth = trees.depth(arm);
    Point last = axis.start_circle(arm).center;
    for (std::size_t i = 0; i < path.size(); ++i) {
      const Circle& circle = path[is_backward(arm) ? path.size() - 1 - i : i];
      depth -= distance(std::exchange(last, circle.center), circle.center);
      test.include(circle, depth);
    }
    const Circle& junction = axis.start_circle(arm);
    const std::uint32_t branch = branch_of(arm);
    is_bay[branch] = test.passes(junction, is_bare_corner ? corner_reach : bay_reach);
    is_channel[branch] = is_bay[branch] && ((keeps_bays && trees.is_on_core(axis.start(arm))) ||
                                            test.passes(junction, channel_reach));
    if (is_channel[branch] || !is_bare_corner) tests[branch] = test;
  }
  return {std::move(is_channel), std::move(is_bay)};
}

// The circle some radii along from the start of an arm. `onward` gives the arms that may follow
// one, best first.
template <typename Onward>
Circle circle_ahead(const Axis& axis, Arm arm, double radii, const Onward& onward) {
  double left = radii * axis.start_circle(arm).radius;
  for (;;) {
    const Path path = axis.path(arm);
    const std::vector<double> distances = distances_along(path);
    const std::vector<Arm> next = onward(arm);
    if (left <= distances.back() || next.empty()) return point_along(path, distances, left);
    left -= distances.back();
    arm = next[0];
  }
}

// Whether a bay is the true end of a broad line that otherwise turns off into a narrow one, as that
// of a river does where a brook comes in near its end.
bool is_end_of_trunk(const Axis& axis, const HangingTrees& trees, const std::vector<bool>& is_kept,
                     Arm bay) {
  // These are shares of the fork's radius.
  constexpr double least_breadth = 0.53;  // Halfway into the bay. A corner has a half.
  constexpr double narrow = 0.45;         // One and a half radii along the line.
  constexpr double least_cosine = 0.5;    // Of the turn from the trunk into the bay.
  const auto kept_at = [&](Node node) {
    std::vector<Arm> arms;
    for (const Arm arm : trees.incidence().arms(node)) {
      if (is_kept[branch_of(arm)]) arms.push_back(arm);
    }
    return arms;
  };
  const auto along_line = [&](Arm arm) {
    std::vector<Arm> arms = kept_at(axis.end(arm));
    std::erase(arms, opposite(arm));
    return arms;
  };
  const auto into_bay = [&](Arm arm) { return trees.children(axis.end(arm)); };

  const std::vector<Arm> line = kept_at(axis.start(bay));
  const Circle& junction = axis.start_circle(bay);
  if (line.size() != 2) return false;
  const Circle inside = circle_ahead(axis, bay, trees.depth(bay) / 2 / junction.radius, into_bay);
  if (inside.radius < least_breadth * junction.radius) return false;
  const std::array sides{circle_ahead(axis, line[0], 1.5, along_line),
                         circle_ahead(axis, line[1], 1.5, along_line)};
  const std::size_t narrower = sides[0].radius < sides[1].radius ? 0 : 1;
  const Circle& brook = sides[narrower];
  const Circle& trunk = sides[1 - narrower];
  // A line also narrows where it is about to end in a corner.
  if (brook.radius >= narrow * junction.radius ||
      circle_ahead(axis, line[narrower], 2, along_line).radius == 0) {
    return false;
  }
  const Point heading = unit_vector(junction.center - trunk.center);
  const auto alignment = [&](const Circle& circle) {
    return dot(heading, unit_vector(circle.center - junction.center));
  };
  return alignment(inside) > std::max(least_cosine, alignment(brook));
}

// The spur whose circle holds a point, unless a line that is kept passes close enough to be joined
// to it in a straight line.
std::optional<Arm> arm_towards(const Axis& axis, const HangingTrees& trees,
                               const std::vector<bool>& is_kept, Point pin) {
  constexpr double close = 1.5;  // In radii: the corner of a square end is within this.
  const auto outside = [&](std::uint32_t branch, double radii) {
    const Circle circle = nearest_station(axis.branches[branch].path, pin).circle;
    return distance(circle.center, pin) - radii * circle.radius;
  };
  for (std::uint32_t branch = 0; branch < axis.branches.size(); ++branch) {
    if (is_kept[branch] && outside(branch, close) <= 0) return std::nullopt;
  }
  std::optional<Arm> best;
  double least = infinity;
  for (const Arm arm : trees.arms()) {
    if (const double gap = outside(branch_of(arm), 1); gap < least) {
      best = arm;
      least = gap;
    }
  }
  return best && !is_kept[branch_of(*best)] ? best : std::nullopt;
}

}  // namespace

void ChannelTest::include(const Circle& circle, double depth) {
  ChannelTest stretch;
  stretch.reach_ = depth - circle.radius;
  if (stretch.reach_ <= 0 || circle.radius <= 0) return;
  stretch.weight_ = stretch.reach_ * (stretch.reach_ / circle.radius);
  stretch.bulk_ = stretch.weight_ * stretch.reach_ * stretch.reach_;
  if (stretch.reach_ > 1.5 * circle.radius) stretch.area_ = stretch.reach_ * circle.radius;
  include(stretch);
}

void ChannelTest::include(const ChannelTest& other) {
  weight_ = std::max(weight_, other.weight_);
  area_ = std::max(area_, other.area_);
  if (other.bulk_ > bulk_) {
    bulk_ = other.bulk_;
    reach_ = other.reach_;
  }
}

bool ChannelTest::passes(const Circle& junction, double needed) const {
  const double least_weight = needed * needed * junction.radius;
  const double notch = notch_reach * junction.radius;
  const bool is_long =
      bulk_ > least_weight * notch * notch && reach_ > crack_reach * junction.radius;
  return weight_ > least_weight &&
         (is_long || area_ > notch_area * junction.radius * junction.radius);
}

Axis pruned(Axis axis, double least_reach) {
  const HangingTrees trees(axis, HangingTrees::Tips::on_boundary);
  std::vector<bool> is_kept = far_reaching(axis, trees, least_reach);
  if (trees.root() && std::find(is_kept.begin(), is_kept.end(), true) == is_kept.end()) {
    // The branch that the last fires met on. Where that leads to a tip, as in a square, it takes
    // two to make a line through the middle.
    const Arm middle = trees.arms().back();
    is_kept[branch_of(middle)] = true;
    if (trees.children(axis.end(middle)).empty() && trees.arms().size() > 1) {
      is_kept[branch_of(trees.arms()[trees.arms().size() - 2])] = true;
    }
  }
  return part_of(std::move(axis), is_kept);
}

Axis without_spurs(Axis axis, const SpurRules& rules) {
  const std::optional<double>& least_reach = rules.least_reach;
  const HangingTrees trees(axis, HangingTrees::Tips::on_boundary);
  Verdicts verdicts = least_reach ? Verdicts{far_reaching(axis, trees, *least_reach), {}}
                                  : judge_branches(axis, trees, rules.keeps_bays);
  if (rules.pixel > 0 && !least_reach) {
    const std::vector<bool> is_long = far_reaching(axis, trees, pixel_reach * rules.pixel);
    for (std::size_t i = 0; i < is_long.size(); ++i) {
      if (!is_long[i]) verdicts.is_channel[i] = verdicts.is_bay[i] = false;
    }
  }
  const std::vector<bool>& is_wanted = verdicts.is_channel;
  std::vector<bool> is_kept = trees.core();

  // What hangs from a spur goes with it, however large it looks from there.
  const auto run_to_tip = [&](Arm arm) {
    for (std::vector<Arm> next{arm}; !next.empty(); next = trees.children(axis.end(next[0]))) {
      is_kept[branch_of(next[0])] = true;
    }
  };
  std::vector<Arm> pending;
  const auto go_on_from = [&](Node node, std::ptrdiff_t lines_needed) {
    const std::vector<Arm> children = trees.children(node);
    lines_needed -= std::count_if(children.begin(), children.end(),
                                  [&](Arm child) { return is_wanted[branch_of(child)]; });
    for (const Arm child : children) {
      if (is_wanted[branch_of(child)]) {
        pending.push_back(child);
      } else if (lines_needed-- > 0) {
        run_to_tip(child);
      }
    }
  };

  for (Node node = 0; node < axis.node_count; ++node) {
    if (trees.is_on_core(node)) go_on_from(node, 0);
  }
  if (trees.root()) go_on_from(*trees.root(), 2);
  while (!pending.empty()) {
    const Arm arm = pending.back();
    pending.pop_back();
    is_kept[branch_of(arm)] = true;
    go_on_from(axis.end(arm), 1);
  }

  if (!least_reach) {
    std::vector<Arm> trunk_ends;
    for (const Arm arm : trees.arms()) {
      if (verdicts.is_bay[branch_of(arm)] && !is_kept[branch_of(arm)] &&
          is_end_of_trunk(axis, trees, is_kept, arm)) {
        trunk_ends.push_back(arm);
      }
    }
    std::for_each(trunk_ends.begin(), trunk_ends.end(), run_to_tip);
  }
  for (const Point pin : rules.pins) {
    const std::optional<Arm> arm = arm_towards(axis, trees, is_kept, pin);
    if (!arm) continue;
    run_to_tip(*arm);
    for (std::optional<Arm> up = trees.parent(axis.start(*arm)); up && !is_kept[branch_of(*up)];
         up = trees.parent(axis.start(*up))) {
      is_kept[branch_of(*up)] = true;
    }
  }
  return part_of(std::move(axis), is_kept);
}

std::vector<bool> far_reaching_nodes(const Axis& axis, double least_reach, double least_radii) {
  const std::vector<bool> is_kept = far_reaching(
      axis, HangingTrees(axis, HangingTrees::Tips::on_boundary), least_reach, least_radii);
  std::vector<bool> is_reached(axis.node_count);
  for (Arm arm = 0; arm < axis.arm_count(); ++arm) {
    if (is_kept[branch_of(arm)]) is_reached[axis.start(arm)] = true;
  }
  return is_reached;
}

Axis without_ends_at(Axis axis, std::span<const Point> bends, const std::vector<bool>& stays) {
  if (bends.empty()) return axis;
  const Incidence incidence(axis);
  std::vector<std::uint32_t> degrees(axis.node_count);
  std::vector<Node> ends;
  for (Node node = 0; node < axis.node_count; ++node) {
    degrees[node] = incidence.degree(node);
    if (degrees[node] != 1) continue;
    const Point tip = axis.start_circle(incidence.arms(node).front()).center;
    if (std::ranges::binary_search(bends, tip, is_before)) ends.push_back(node);
  }
  std::vector<bool> is_kept(axis.branches.size(), true);
  while (!ends.empty()) {
    const Node node = ends.back();
    ends.pop_back();
    if (!stays.empty() && stays[node]) continue;
    for (const Arm arm : incidence.arms(node)) {
      if (!is_kept[branch_of(arm)]) continue;
      is_kept[branch_of(arm)] = false;
      if (--degrees[axis.end(arm)] == 1) ends.push_back(axis.end(arm));
    }
  }
  return part_of(std::move(axis), is_kept);
}

}  // namespace svd::detail::axes
