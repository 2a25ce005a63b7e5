// The trees that hang from the loops of an axis: all that can be cut without breaking a loop or a
// connection. An axis without loops hangs from one node, near the middle of its longest path.
#pragma once

#include <optional>
#include <vector>

#include "shapes/medial_axis/axis.hpp"

namespace svd::detail::axes {

class HangingTrees {
 public:
  // Where a free end's tip is: at its node, or a radius beyond, as on the boundary of a round end.
  enum class Tips : std::uint8_t { at_nodes, on_boundary };

  // The axis must be connected.
  explicit HangingTrees(const Axis& axis, Tips tips = Tips::at_nodes);

  // The arms of the trees, all pointing outwards. Each comes after those that hang from it.
  [[nodiscard]] const std::vector<Arm>& arms() const { return arms_; }

  [[nodiscard]] std::optional<Node> root() const { return root_; }
  [[nodiscard]] const Incidence& incidence() const { return incidence_; }

  // From the start of an outward arm to its farthest tip, along the axis.
  [[nodiscard]] double depth(Arm arm) const { return depths_[branch_of(arm)]; }

  template <typename Visit>
  void for_each_child(Node node, const Visit& visit) const {
    for (const Arm arm : incidence_.arms(node)) {
      if (is_outward_[arm]) visit(arm);
    }
  }

  // The outward arms of a node, deepest first.
  [[nodiscard]] std::vector<Arm> children(Node node) const;

  // The outward arm that leads to a node.
  [[nodiscard]] std::optional<Arm> parent(Node node) const;

  // For each branch, whether it lies on a loop or between loops.
  [[nodiscard]] std::vector<bool> core() const;
  [[nodiscard]] bool is_on_core(Node node) const;

 private:
  [[nodiscard]] bool is_hanging(Arm arm) const {
    return is_outward_[arm] || is_outward_[opposite(arm)];
  }

  Incidence incidence_;
  std::vector<Arm> arms_;
  std::vector<bool> is_outward_;
  std::vector<double> depths_;
  std::optional<Node> root_;
};

}  // namespace svd::detail::axes
