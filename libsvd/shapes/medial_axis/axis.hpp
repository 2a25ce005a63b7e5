// An axis as a graph: branches that meet at nodes.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "shapes/medial_axis/path.hpp"

namespace svd::detail::axes {

using Node = std::uint32_t;

struct Branch {
  std::array<Node, 2> nodes{};  // At the front and the back of the path.
  Path path;
};

// A branch as seen from one of its ends: twice its index, plus 1 if from the back.
using Arm = std::uint32_t;

constexpr std::uint32_t branch_of(Arm arm) { return arm / 2; }
constexpr bool is_backward(Arm arm) { return arm % 2 == 1; }
constexpr Arm opposite(Arm arm) { return arm ^ 1U; }

// Two nodes may lie at one place, where a hole touches the outline, and are then not connected.
struct Axis {
  Node node_count = 0;
  std::vector<Branch> branches;

  [[nodiscard]] Arm arm_count() const { return static_cast<Arm>(2 * branches.size()); }
  [[nodiscard]] Node start(Arm arm) const { return branches[branch_of(arm)].nodes[arm % 2]; }
  [[nodiscard]] Node end(Arm arm) const { return start(opposite(arm)); }
  [[nodiscard]] const Circle& start_circle(Arm arm) const {
    const Path& path = branches[branch_of(arm)].path;
    return is_backward(arm) ? path.back() : path.front();
  }

  [[nodiscard]] bool is_one_point() const {
    return branches.size() == 1 && branches[0].path.size() == 1;
  }
  [[nodiscard]] bool is_lone_loop() const { return branches.size() == 1 && start(0) == end(0); }

  // In the direction of the arm.
  [[nodiscard]] Path path(Arm arm) const;
  void set_path(Arm arm, Path path);
};

// The arms that leave each node, in rising order.
class Incidence {
 public:
  explicit Incidence(const Axis& axis);

  [[nodiscard]] std::span<const Arm> arms(Node node) const {
    return {arms_.data() + first_[node], degree(node)};
  }
  [[nodiscard]] std::uint32_t degree(Node node) const { return first_[node + 1] - first_[node]; }

 private:
  std::vector<std::uint32_t> first_;
  std::vector<Arm> arms_;
};

// Joins branches from junction to junction. Their order, their directions and the numbers of the
// nodes then follow from the coordinates alone, so later steps may break ties by index.
Axis merged(const Axis& axis);

// The node at a distance along a branch, which is split there if need be.
Node split_branch(Axis& axis, std::uint32_t branch, double along);

// The chosen branches, merged.
Axis part_of(Axis axis, const std::vector<bool>& is_kept);

}  // namespace svd::detail::axes
