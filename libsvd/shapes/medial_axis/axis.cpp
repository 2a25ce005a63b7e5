#include "shapes/medial_axis/axis.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "base/vector2.hpp"

namespace svd::detail::axes {
namespace {

bool comes_first(const Circle& a, const Circle& b) { return is_before(a.center, b.center); }

// Follows an arm through every node where just one other goes on.
Branch follow_chain(const Axis& axis, const Incidence& incidence, Arm arm,
                    std::vector<bool>& is_used) {
  Branch chain{{axis.start(arm), 0}, {}};
  chain.path.reserve(axis.branches[branch_of(arm)].path.size());
  while (!is_used[branch_of(arm)]) {
    is_used[branch_of(arm)] = true;
    const Path& path = axis.branches[branch_of(arm)].path;
    for (std::size_t i = 0; i < path.size(); ++i) {
      append(chain.path, path[is_backward(arm) ? path.size() - 1 - i : i]);
    }
    chain.nodes[1] = axis.end(arm);
    const std::span<const Arm> onward = incidence.arms(axis.end(arm));
    if (onward.size() == 2) arm = onward[0] == opposite(arm) ? onward[1] : onward[0];
  }
  return chain;
}

void start_at_first_point(Path& loop) {
  loop.pop_back();
  std::rotate(loop.begin(), std::min_element(loop.begin(), loop.end(), comes_first), loop.end());
  loop.push_back(loop.front());
}

void put_in_canonical_order(Axis& axis) {
  // Sorting by the first point, held beside the index, seldom has to visit a path.
  std::vector<std::pair<Point, std::size_t>> order;
  order.reserve(axis.branches.size());
  for (auto& [nodes, path] : axis.branches) {
    if (std::lexicographical_compare(path.rbegin(), path.rend(), path.begin(), path.end(),
                                     comes_first)) {
      std::reverse(path.begin(), path.end());
      std::swap(nodes[0], nodes[1]);
    }
    order.emplace_back(path.front().center, order.size());
  }
  std::sort(order.begin(), order.end(), [&](const auto& a, const auto& b) {
    if (a.first != b.first) return is_before(a.first, b.first);
    const Path& first = axis.branches[a.second].path;
    const Path& second = axis.branches[b.second].path;
    return std::lexicographical_compare(first.begin(), first.end(), second.begin(), second.end(),
                                        comes_first);
  });
  constexpr Node unnumbered = std::numeric_limits<Node>::max();
  std::vector<Node> numbers(axis.node_count, unnumbered);
  Axis sorted;
  sorted.branches.reserve(order.size());
  for (const auto& [point, index] : order) {
    for (Node& node : sorted.branches.emplace_back(std::move(axis.branches[index])).nodes) {
      if (numbers[node] == unnumbered) numbers[node] = sorted.node_count++;
      node = numbers[node];
    }
  }
  axis = std::move(sorted);
}

}  // namespace

Path Axis::path(Arm arm) const {
  const Path& forward = branches[branch_of(arm)].path;
  return is_backward(arm) ? reversed(forward) : forward;
}

void Axis::set_path(Arm arm, Path path) {
  branches[branch_of(arm)].path = is_backward(arm) ? reversed(std::move(path)) : std::move(path);
}

Incidence::Incidence(const Axis& axis) : first_(axis.node_count + 1), arms_(axis.arm_count()) {
  for (Arm arm = 0; arm < axis.arm_count(); ++arm) ++first_[axis.start(arm)];
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  for (Arm arm = axis.arm_count(); arm-- > 0;) arms_[--first_[axis.start(arm)]] = arm;
}

Axis merged(const Axis& axis) {
  const Incidence incidence(axis);
  std::vector<bool> is_used(axis.branches.size());
  Axis result{axis.node_count, {}};
  for (Arm arm = 0; arm < axis.arm_count(); ++arm) {
    if (!is_used[branch_of(arm)] && incidence.degree(axis.start(arm)) != 2) {
      result.branches.push_back(follow_chain(axis, incidence, arm, is_used));
    }
  }
  // What is left are loops without a fork.
  for (Arm arm = 0; arm < axis.arm_count(); arm += 2) {
    if (is_used[branch_of(arm)]) continue;
    result.branches.push_back(follow_chain(axis, incidence, arm, is_used));
    start_at_first_point(result.branches.back().path);
  }
  put_in_canonical_order(result);
  return result;
}

Node split_branch(Axis& axis, std::uint32_t branch, double along) {
  const auto [nodes, path] = axis.branches[branch];
  const std::vector<double> distances = distances_along(path);
  Path before = stretch_of(path, distances, 0, along);
  Path after = stretch_of(path, distances, along, distances.back());
  if (before.size() < 2) return nodes[0];
  if (after.size() < 2) return nodes[1];
  const Node node = axis.node_count++;
  axis.branches[branch] = {{nodes[0], node}, std::move(before)};
  axis.branches.push_back({{node, nodes[1]}, std::move(after)});
  return node;
}

Axis part_of(Axis axis, const std::vector<bool>& is_kept) {
  Axis part{axis.node_count, {}};
  for (std::size_t i = 0; i < axis.branches.size(); ++i) {
    if (is_kept[i]) part.branches.push_back(std::move(axis.branches[i]));
  }
  return merged(part);
}

}  // namespace svd::detail::axes
