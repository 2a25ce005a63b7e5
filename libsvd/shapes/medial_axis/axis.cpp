#include "shapes/medial_axis/axis.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "base/parallel.hpp"
#include "base/vector2.hpp"

namespace svd::detail::axes {
namespace {

bool comes_first(const Circle& a, const Circle& b) { return is_before(a.center, b.center); }

// Runs of arms from junction to junction, and after those the loops without a fork.
class Chains {
 public:
  explicit Chains(const Axis& axis) {
    const Incidence incidence(axis);
    std::vector<bool> is_used(axis.branches.size());
    // Through every node where just one other arm goes on.
    const auto follow = [&](Arm arm) {
      while (!is_used[branch_of(arm)]) {
        is_used[branch_of(arm)] = true;
        arms_.push_back(arm);
        const std::span<const Arm> onward = incidence.arms(axis.end(arm));
        if (onward.size() == 2) arm = onward[0] == opposite(arm) ? onward[1] : onward[0];
      }
      begins_.push_back(arms_.size());
    };
    for (Arm arm = 0; arm < axis.arm_count(); ++arm) {
      if (!is_used[branch_of(arm)] && incidence.degree(axis.start(arm)) != 2) follow(arm);
    }
    first_loop_ = size();
    for (Arm arm = 0; arm < axis.arm_count(); arm += 2) {
      if (!is_used[branch_of(arm)]) follow(arm);
    }
  }

  [[nodiscard]] std::size_t size() const { return begins_.size() - 1; }
  [[nodiscard]] bool is_loop(std::size_t chain) const { return chain >= first_loop_; }
  [[nodiscard]] std::span<const Arm> arms(std::size_t chain) const {
    return {arms_.data() + begins_[chain], begins_[chain + 1] - begins_[chain]};
  }

 private:
  std::vector<Arm> arms_;
  std::vector<std::size_t> begins_{0};
  std::size_t first_loop_ = 0;
};

void start_at_first_point(Path& loop) {
  loop.pop_back();
  std::rotate(loop.begin(), std::min_element(loop.begin(), loop.end(), comes_first), loop.end());
  loop.push_back(loop.front());
}

// In its canonical direction.
Branch branch_along(const Axis& axis, std::span<const Arm> arms, bool is_loop) {
  Branch chain{{axis.start(arms.front()), axis.end(arms.back())}, {}};
  auto& [nodes, path] = chain;
  std::size_t size = 1;
  for (const Arm arm : arms) size += axis.branches[branch_of(arm)].path.size() - 1;
  path.reserve(size);
  for (const Arm arm : arms) {
    const Path& part = axis.branches[branch_of(arm)].path;
    for (std::size_t i = 0; i < part.size(); ++i) {
      append(path, part[is_backward(arm) ? part.size() - 1 - i : i]);
    }
  }
  if (is_loop) start_at_first_point(path);
  if (std::lexicographical_compare(path.rbegin(), path.rend(), path.begin(), path.end(),
                                   comes_first)) {
    std::reverse(path.begin(), path.end());
    std::swap(nodes[0], nodes[1]);
  }
  return chain;
}

void put_in_canonical_order(Axis& axis) {
  // Sorting by the first point, held beside the index, seldom has to visit a path.
  std::vector<std::pair<Point, std::size_t>> order;
  order.reserve(axis.branches.size());
  for (const Branch& branch : axis.branches)
    order.emplace_back(branch.path.front().center, order.size());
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
  const Chains chains(axis);
  Axis result{axis.node_count, std::vector<Branch>(chains.size())};
  run_in_chunks(chains.size(), 0, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i) {
      result.branches[i] = branch_along(axis, chains.arms(i), chains.is_loop(i));
    }
  });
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
