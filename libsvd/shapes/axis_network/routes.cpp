#include "shapes/axis_network/routes.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

#include "base/vector2.hpp"

namespace svd::detail::axes {

std::vector<Arm> Routes::arms_to(const Axis& axis, Node node) const {
  std::vector<Arm> arms;
  for (std::optional<Arm> arm = arrivals[node]; arm; arm = arrivals[axis.start(*arm)]) {
    arms.push_back(*arm);
  }
  std::reverse(arms.begin(), arms.end());
  return arms;
}

Routes routes_from(std::span<const Node> sources, const Axis& axis, const Incidence& incidence,
                   const std::vector<double>& costs) {
  Routes routes{std::vector<double>(axis.node_count, infinity),
                std::vector<std::optional<Arm>>(axis.node_count),
                {}};
  using Visit = std::pair<double, Node>;
  std::priority_queue<Visit, std::vector<Visit>, std::greater<>> visits;
  for (const Node source : sources) {
    if (std::exchange(routes.costs[source], 0) > 0) visits.emplace(0, source);
  }
  while (!visits.empty()) {
    const auto [cost, node] = visits.top();
    visits.pop();
    if (cost > routes.costs[node]) continue;
    routes.order.push_back(node);
    for (const Arm arm : incidence.arms(node)) {
      const Node next = axis.end(arm);
      if (cost + costs[branch_of(arm)] >= routes.costs[next]) continue;
      routes.costs[next] = cost + costs[branch_of(arm)];
      routes.arrivals[next] = arm;
      visits.emplace(routes.costs[next], next);
    }
  }
  return routes;
}

}  // namespace svd::detail::axes
