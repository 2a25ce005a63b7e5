#include "shapes/axis_network/main_line.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "base/parallel.hpp"
#include "base/vector2.hpp"
#include "shapes/axis_network/routes.hpp"
#include "shapes/medial_axis/trees.hpp"

namespace svd::detail::axes {
namespace {

// An arm's heading is taken this many radii out, where it is clear of its junction.
constexpr double heading_reach = 1.5;

// A loop is the two ways round an island, and no ring, if two lines that join it are this much
// wider than it.
constexpr double trunk_breadth = 1.25;

// A ring is this many times as long as it is wide, so its hole is about as wide as its channel.
// Anything stouter is a lake with an island.
constexpr double ring_slenderness = 6;

// Each node on or between loops takes a search of them all. Where there are more than this, as in
// the streets of a city, only that many are tried as one end, and every node as the other.
constexpr std::size_t most_searches = 2000;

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

// Each branch that is not in a spanning tree closes a loop with some that are.
std::vector<bool> branches_on_loops(const Axis& axis) {
  const Routes tree = routes_from(std::array{axis.start(0)}, axis, Incidence(axis),
                                  std::vector<double>(axis.branches.size(), 1));
  std::vector<bool> is_on_loop(axis.branches.size());
  for (std::uint32_t branch = 0; branch < axis.branches.size(); ++branch) {
    auto [a, b] = axis.branches[branch].nodes;
    if (tree.arrivals[b] == 2 * branch || tree.arrivals[a] == 2 * branch + 1) continue;
    is_on_loop[branch] = true;
    while (a != b) {
      if (tree.costs[a] < tree.costs[b]) std::swap(a, b);
      const std::optional<Arm> arrival = tree.arrivals[a];
      if (!arrival) break;
      is_on_loop[branch_of(*arrival)] = true;
      a = axis.start(*arrival);
    }
  }
  return is_on_loop;
}

// With a node halfway along each branch of a loop, a path can also end on the far side of one.
Axis with_loops_halved(Axis axis) {
  const std::vector<bool> is_on_loop = branches_on_loops(axis);
  for (std::uint32_t branch = 0; branch < is_on_loop.size(); ++branch) {
    if (is_on_loop[branch]) split_branch(axis, branch, length_of(axis.branches[branch].path) / 2);
  }
  return axis;
}

struct Route {
  double merit = -infinity;
  std::vector<Arm> arms{};
  bool is_approximate = false;
};

// A way in which a route may end at a node: there, or down the best path of a tree.
using Tail = std::optional<Arm>;

class RouteFinder {
 public:
  explicit RouteFinder(const Axis& axis)
      : axis_(with_loops_halved(axis)), first_middle_(axis.node_count), trees_(axis_) {
    for (const Branch& branch : axis_.branches) {
      lengths_.push_back(length_of(branch.path));
      prominences_.push_back(prominence(branch.path));
      costs_.push_back(integral(branch.path, [](double width) { return 1 / width; }));
    }
    for (Arm arm = 0; arm < axis_.arm_count(); ++arm) {
      const Path path = axis_.path(arm);
      const Circle ahead = point_along(path, distances_along(path), heading_reach * path[0].radius);
      headings_.push_back(unit_vector(ahead.center - path[0].center));
    }
    tail_merits_.resize(axis_.arm_count());
    onward_.resize(axis_.arm_count());
    for (const Arm arm : trees_.arms()) {
      double best = 0;
      trees_.for_each_child(axis_.end(arm), [&](Arm child) {
        const double merit = tail_merits_[child] - turn_cost(opposite(arm), child);
        if (onward_[arm] && merit <= best) return;
        best = merit;
        onward_[arm] = child;
      });
      tail_merits_[arm] = prominences_[branch_of(arm)] + best;
    }
  }

  [[nodiscard]] Route best() const {
    Route best;
    std::vector<Node> sources;
    for (Node node = 0; node < axis_.node_count; ++node) {
      if (trees_.is_on_core(node)) sources.push_back(node);
      const std::vector<Tail> tails = tails_at(node);
      for (std::size_t i = 0; i < tails.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j) {
          const double merit = merit_of(tails[i], tails[j]) + merit_of(tails[j], std::nullopt);
          if (merit > best.merit) best = {merit, joined(tails[j], {}, tails[i])};
        }
      }
    }
    std::vector<double> core_costs = costs_;
    for (const Arm arm : trees_.arms()) core_costs[branch_of(arm)] = infinity;
    std::vector<std::vector<Tail>> tails(axis_.node_count);
    for (const Node node : sources) tails[node] = tails_at(node);
    std::erase_if(sources, [&](Node node) { return tails[node].empty(); });

    const std::size_t count = std::min(sources.size(), most_searches);
    std::vector<Route> found(count);
    const auto search = [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i) {
        const Node source = sources[i * sources.size() / count];
        const Reach reach = reach_from(source, core_costs);
        found[i] = best_path(reach, tails[source], tails);
        if (source < first_middle_) continue;
        if (Route ring = ring_through(reach); ring.merit > found[i].merit) found[i] = ring;
      }
    };
    run_in_chunks(count, 0, search, 64);
    for (Route& route : found) {
      if (route.merit > best.merit) best = std::move(route);
    }
    best.is_approximate = count < sources.size();
    return best;
  }

  // With no `ends`, to any end of the axis.
  [[nodiscard]] Route best_between(std::span<const Node> starts, std::span<const Node> ends) const {
    std::vector<std::vector<Tail>> tails(axis_.node_count);
    for (const Node node : ends) tails[node] = {std::nullopt};
    for (Node node = 0; ends.empty() && node < axis_.node_count; ++node) {
      if (is_end(node)) tails[node] = {std::nullopt};
    }
    Route best;
    for (const Node start : starts) {
      Route route = best_path(reach_from(start, costs_), {std::nullopt}, tails);
      if (route.merit > best.merit) best = std::move(route);
    }
    return best;
  }

  [[nodiscard]] Path path_of(const Route& route) const {
    Path path;
    for (const Arm arm : route.arms) {
      for (const Circle& circle : axis_.path(arm)) append(path, circle);
    }
    return path;
  }

  [[nodiscard]] bool is_ring(const Route& route) const {
    return axis_.start(route.arms.front()) == axis_.end(route.arms.back());
  }

 private:
  // The routes from one node, with the merit and the first arm of each.
  struct Reach {
    Routes routes;
    std::vector<double> merits;
    std::vector<Arm> departures;
  };

  [[nodiscard]] bool is_end(Node node) const {
    return node >= first_middle_ || trees_.incidence().degree(node) == 1;
  }

  [[nodiscard]] std::vector<Tail> tails_at(Node node) const {
    std::vector<Tail> tails;
    if (is_end(node)) tails.emplace_back();
    trees_.for_each_child(node, [&](Arm child) { tails.emplace_back(child); });
    return tails;
  }

  // A label reads best on a straight line, so a right angle at a junction costs one width of
  // length. Both arms leave the junction.
  [[nodiscard]] double turn_cost(Arm first, Arm second) const {
    if (trees_.incidence().degree(axis_.start(first)) < 3) return 0;
    const double width = 2 * axis_.start_circle(first).radius;
    return width * width * (1 + dot(headings_[first], headings_[second]));
  }

  // What a tail adds to a route that leaves its node by another arm.
  [[nodiscard]] double merit_of(Tail tail, std::optional<Arm> other) const {
    return tail ? tail_merits_[*tail] - (other ? turn_cost(*tail, *other) : 0) : 0;
  }

  [[nodiscard]] std::vector<Arm> joined(Tail first, const std::vector<Arm>& middle,
                                        Tail last) const {
    std::vector<Arm> arms;
    for (Tail arm = first; arm; arm = onward_[*arm]) arms.push_back(opposite(*arm));
    std::reverse(arms.begin(), arms.end());
    arms.insert(arms.end(), middle.begin(), middle.end());
    for (Tail arm = last; arm; arm = onward_[*arm]) arms.push_back(*arm);
    return arms;
  }

  [[nodiscard]] Reach reach_from(Node source, const std::vector<double>& costs) const {
    Reach reach{routes_from(std::array{source}, axis_, trees_.incidence(), costs),
                std::vector<double>(axis_.node_count), std::vector<Arm>(axis_.node_count)};
    for (const Node node : reach.routes.order) {
      const std::optional<Arm> arm = reach.routes.arrivals[node];
      if (!arm) continue;
      const Node from = axis_.start(*arm);
      const std::optional<Arm> before = reach.routes.arrivals[from];
      reach.merits[node] = reach.merits[from] + prominences_[branch_of(*arm)] -
                           (before ? turn_cost(opposite(*before), *arm) : 0);
      reach.departures[node] = before ? reach.departures[from] : *arm;
    }
    return reach;
  }

  [[nodiscard]] Route best_path(const Reach& reach, const std::vector<Tail>& first_tails,
                                const std::vector<std::vector<Tail>>& tails) const {
    double best = -infinity;
    Node end = 0;
    std::pair<Tail, Tail> best_tails;
    for (const Node node : reach.routes.order) {
      const std::optional<Arm> arrival = reach.routes.arrivals[node];
      if (!arrival) continue;
      for (const Tail last : tails[node]) {
        for (const Tail first : first_tails) {
          const double merit = merit_of(first, reach.departures[node]) + reach.merits[node] +
                               merit_of(last, opposite(*arrival));
          if (merit <= best) continue;
          best = merit;
          end = node;
          best_tails = {first, last};
        }
      }
    }
    if (std::isinf(best)) return {};
    return {best, joined(best_tails.first, reach.routes.arms_to(axis_, end), best_tails.second)};
  }

  // The cheapest loop is closed by a branch whose ends are reached by different first arms.
  [[nodiscard]] Route ring_through(const Reach& reach) const {
    const Routes& routes = reach.routes;
    std::optional<Arm> closing;
    double least = infinity;
    for (Arm arm = 0; arm < axis_.arm_count(); ++arm) {
      const Node from = axis_.start(arm);
      const Node to = axis_.end(arm);
      const bool closes = routes.arrivals[to] ? reach.departures[from] != reach.departures[to]
                                              : routes.arrivals[from] != opposite(arm);
      const double cost = routes.costs[from] + costs_[branch_of(arm)] + routes.costs[to];
      if (!routes.arrivals[from] || !closes || cost >= least) continue;
      closing = arm;
      least = cost;
    }
    if (!closing) return {};
    Route ring{0, routes.arms_to(axis_, axis_.start(*closing))};
    ring.arms.push_back(*closing);
    const std::vector<Arm> back = routes.arms_to(axis_, axis_.end(*closing));
    std::transform(back.rbegin(), back.rend(), std::back_inserter(ring.arms), opposite);

    double size = 0;
    double area = 0;
    for (const Arm arm : ring.arms) {
      size += lengths_[branch_of(arm)];
      area += prominences_[branch_of(arm)];
    }
    if (size < ring_slenderness * area / size) return {};
    const double breadth = trunk_breadth * area / size;
    int trunks = 0;
    Arm before = ring.arms.back();
    for (const Arm arm : ring.arms) {
      ring.merit += prominences_[branch_of(arm)] - turn_cost(opposite(before), arm);
      for (const Arm side : trees_.incidence().arms(axis_.start(arm))) {
        if (side == arm || side == opposite(before)) continue;
        trunks += prominences_[branch_of(side)] > breadth * lengths_[branch_of(side)] ? 1 : 0;
      }
      before = arm;
    }
    return trunks < 2 ? ring : Route{};
  }

  Axis axis_;
  Node first_middle_;  // The nodes from here on lie halfway along the branches of loops.
  HangingTrees trees_;
  std::vector<double> lengths_;
  std::vector<double> prominences_;
  std::vector<double> costs_;

  // For each arm; the last two only for those that lead out along a tree.
  std::vector<Point> headings_;
  std::vector<double> tail_merits_;
  std::vector<Tail> onward_;
};

}  // namespace

double prominence(const Path& path) {
  return integral(path, [](double width) { return width; });
}

MainLine main_line(const Axis& axis, std::span<const Node> starts, std::span<const Node> ends) {
  const bool is_pinned = !starts.empty() || !ends.empty();
  if (axis.branches.empty() || axis.is_lone_loop()) return {axis};
  if (axis.branches.size() == 1 && !is_pinned) return {axis};
  const RouteFinder finder(axis);
  Route route = !is_pinned       ? finder.best()
                : starts.empty() ? finder.best_between(ends, {})
                                 : finder.best_between(starts, ends);
  // The start may also be the only end.
  if (route.arms.empty() && is_pinned) route = finder.best_between(starts, {});
  if (route.arms.empty()) return {axis};
  Path path = finder.path_of(route);
  if (is_pinned && starts.empty()) path = reversed(std::move(path));
  const Axis line{2, {{{0, finder.is_ring(route) ? 0U : 1U}, std::move(path)}}};
  return {is_pinned ? line : merged(line), route.is_approximate};
}

}  // namespace svd::detail::axes
