#include "shapes/medial_axis/trees.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

namespace svd::detail::axes {

// As if every tip were lit at once: a fire passes a node when just one branch there is unburnt.
HangingTrees::HangingTrees(const Axis& axis, Tips tips)
    : incidence_(axis), is_outward_(axis.arm_count()), depths_(axis.branches.size()) {
  using Arrival = std::pair<double, Arm>;
  std::priority_queue<Arrival, std::vector<Arrival>, std::greater<>> fires;
  const auto pass = [&](Node node, double time) {
    for (const Arm arm : incidence_.arms(node)) {
      if (is_hanging(arm)) continue;
      fires.emplace(time + length_of(axis.branches[branch_of(arm)].path), opposite(arm));
    }
  };
  std::vector<std::uint32_t> unburnt(axis.node_count);
  for (Node node = 0; node < axis.node_count; ++node) {
    unburnt[node] = incidence_.degree(node);
    if (unburnt[node] != 1) continue;
    const double radius = axis.start_circle(incidence_.arms(node).front()).radius;
    pass(node, tips == Tips::on_boundary ? radius : 0);
  }
  while (!fires.empty()) {
    const auto [time, arm] = fires.top();
    fires.pop();
    if (is_hanging(arm)) continue;
    is_outward_[arm] = true;
    depths_[branch_of(arm)] = time;
    arms_.push_back(arm);
    const Node node = axis.start(arm);
    if (--unburnt[node] == 1) pass(node, time);
    if (unburnt[node] == 0) root_ = node;
  }
}

std::vector<Arm> HangingTrees::children(Node node) const {
  std::vector<Arm> found;
  for_each_child(node, [&](Arm arm) { found.push_back(arm); });
  std::sort(found.begin(), found.end(),
            [&](Arm a, Arm b) { return std::pair(-depth(a), a) < std::pair(-depth(b), b); });
  return found;
}

std::optional<Arm> HangingTrees::parent(Node node) const {
  for (const Arm arm : incidence_.arms(node)) {
    if (is_outward_[opposite(arm)]) return opposite(arm);
  }
  return std::nullopt;
}

bool HangingTrees::is_on_core(Node node) const {
  const std::span<const Arm> arms = incidence_.arms(node);
  return std::any_of(arms.begin(), arms.end(), [&](Arm arm) { return !is_hanging(arm); });
}

std::vector<bool> HangingTrees::core() const {
  std::vector<bool> is_core(depths_.size(), true);
  for (const Arm arm : arms_) is_core[branch_of(arm)] = false;
  return is_core;
}

}  // namespace svd::detail::axes
