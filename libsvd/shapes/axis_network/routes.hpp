// The cheapest routes through an axis.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "shapes/medial_axis/axis.hpp"

namespace svd::detail::axes {

struct Routes {
  std::vector<double> costs;                 // Of each node; infinite if it is not reached.
  std::vector<std::optional<Arm>> arrivals;  // The last arm on the way to each node.
  std::vector<Node> order;                   // The nodes that are reached, cheapest first.

  [[nodiscard]] std::vector<Arm> arms_to(const Axis& axis, Node node) const;
};

// Dijkstra's search. `costs` are those of the branches; an infinite one is closed.
Routes routes_from(std::span<const Node> sources, const Axis& axis, const Incidence& incidence,
                   const std::vector<double>& costs);

}  // namespace svd::detail::axes
