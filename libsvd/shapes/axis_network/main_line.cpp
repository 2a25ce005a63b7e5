#include "shapes/axis_network/main_line.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <queue>
#include <utility>

#include "base/vector2.hpp"

namespace svd::detail::axes {
namespace {

// The integral along a path of a function of its width.
template <typename Function>
double integral(const Path& path, const Function& function) {
  double sum = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const double width = path[i - 1].radius + path[i].radius;
    if (width > 0) sum += distance(path[i - 1].center, path[i].center) * function(width);
  }
  return sum;
}

// With a node halfway along each branch, a path can also end on the far side of a loop.
Axis halved(const Axis& axis) {
  Axis result{axis.node_count, {}};
  for (const auto& [nodes, path] : axis.branches) {
    const std::vector<double> distances = distances_along(path);
    const double half = distances.back() / 2;
    const Circle middle = point_along(path, distances, half);
    Branch first{{nodes[0], result.node_count}, {}};
    Branch second{{result.node_count++, nodes[1]}, {middle}};
    for (std::size_t i = 0; i < path.size(); ++i) {
      append(distances[i] < half ? first.path : second.path, path[i]);
    }
    append(first.path, middle);
    result.branches.push_back(std::move(first));
    result.branches.push_back(std::move(second));
  }
  return result;
}

struct Route {
  Node end = 0;
  double prominence = 0;
  std::vector<bool> is_taken;  // For each branch.
};

class RouteFinder {
 public:
  explicit RouteFinder(const Axis& axis) : axis_(&axis), incidence_(axis) {
    for (const Branch& branch : axis.branches) {
      prominences_.push_back(prominence(branch.path));
      costs_.push_back(integral(branch.path, [](double width) { return 1 / width; }));
    }
    for (Arm arm = 0; arm < axis.arm_count(); ++arm) {
      const Path path = axis.path(arm);
      const Circle ahead = point_along(path, distances_along(path), 1.5 * path[0].radius);
      headings_.push_back(unit_vector(ahead.center - path[0].center));
    }
  }

  // Of the cheapest routes from a node to the others, the most prominent.
  [[nodiscard]] Route best_from(Node start) const {
    std::vector<double> costs(axis_->node_count, std::numeric_limits<double>::infinity());
    std::vector<double> prominences(axis_->node_count);
    std::vector<Arm> arrivals(axis_->node_count);
    using Visit = std::pair<double, Node>;
    std::priority_queue<Visit, std::vector<Visit>, std::greater<>> visits;
    costs[start] = 0;
    visits.emplace(0, start);
    while (!visits.empty()) {
      const auto [cost, node] = visits.top();
      visits.pop();
      if (cost > costs[node]) continue;
      for (const Arm arm : incidence_.arms(node)) {
        const Node next = axis_->end(arm);
        if (cost + costs_[branch_of(arm)] >= costs[next]) continue;
        costs[next] = cost + costs_[branch_of(arm)];
        prominences[next] = prominences[node] + prominences_[branch_of(arm)];
        if (node != start) prominences[next] -= turn_cost(arrivals[node], arm);
        arrivals[next] = arm;
        visits.emplace(costs[next], next);
      }
    }
    // A route that another carries on from is only a part of one.
    std::vector<Node> reached;
    std::vector<bool> is_passed(axis_->node_count);
    for (Node node = 0; node < axis_->node_count; ++node) {
      if (node == start || std::isinf(costs[node])) continue;
      reached.push_back(node);
      is_passed[axis_->start(arrivals[node])] = true;
    }
    Node best = start;
    for (const Node node : reached) {
      if (!is_passed[node] && (best == start || prominences[node] > prominences[best])) best = node;
    }
    Route route{best, prominences[best], std::vector<bool>(axis_->branches.size())};
    for (Node node = best; node != start; node = axis_->start(arrivals[node])) {
      route.is_taken[branch_of(arrivals[node])] = true;
    }
    return route;
  }

 private:
  // A label reads best on a straight line, so a right angle at a fork costs one width of length.
  [[nodiscard]] double turn_cost(Arm arriving, Arm leaving) const {
    if (incidence_.degree(axis_->start(leaving)) < 3) return 0;
    const double width = 2 * axis_->start_circle(leaving).radius;
    return width * width * (1 + dot(headings_[opposite(arriving)], headings_[leaving]));
  }

  const Axis* axis_;
  Incidence incidence_;
  std::vector<double> prominences_;
  std::vector<double> costs_;
  std::vector<Point> headings_;  // For each arm.
};

}  // namespace

double prominence(const Path& path) {
  return integral(path, [](double width) { return width; });
}

Axis main_line(const Axis& axis) {
  if (axis.branches.size() <= 1) return axis;
  Axis halves = halved(axis);
  const RouteFinder finder(halves);
  // Going to the far end and back finds the best path of a tree. With loops, more rounds may help.
  constexpr int rounds = 3;
  Route best = finder.best_from(finder.best_from(0).end);
  for (int round = 0; round < rounds; ++round) {
    Route back = finder.best_from(best.end);
    if (back.prominence <= best.prominence) break;
    best = std::move(back);
  }
  return part_of(std::move(halves), best.is_taken);
}

}  // namespace svd::detail::axes
