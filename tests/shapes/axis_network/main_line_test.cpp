// The main line against a search of every path, on small networks of straight branches.
#include "shapes/axis_network/main_line.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <map>
#include <random>
#include <set>

#include "base/disjoint_sets.hpp"
#include "base/vector2.hpp"

namespace svd::detail::axes {
namespace {

struct Network {
  std::vector<Circle> nodes;
  std::vector<std::array<Node, 2>> links;

  [[nodiscard]] std::vector<Node> neighbours(Node node) const {
    std::vector<Node> found;
    for (const auto& [a, b] : links) {
      if (a == node || b == node) found.push_back(a == node ? b : a);
    }
    return found;
  }
  [[nodiscard]] double width(Node a, Node b) const { return nodes[a].radius + nodes[b].radius; }
  [[nodiscard]] double size(Node a, Node b) const {
    return distance(nodes[a].center, nodes[b].center);
  }
};

// A tree with some more links. The junctions are wide, so that turns cost much.
Network random_network(std::mt19937& random, int extra_links) {
  const auto number = [&](double most) {
    return most * static_cast<double>(random() % 9973) / 9973;
  };
  Network network;
  std::set<std::array<Node, 2>> links;
  const Node count = 4 + random() % 7;
  for (Node node = 0; node < count; ++node) {
    network.nodes.push_back({{number(100), number(100)}, 1 + number(30)});
    if (node > 0) links.insert({static_cast<Node>(random() % node), node});
  }
  for (int i = 0; i < extra_links; ++i) {
    const Node node = 1 + random() % (count - 1);
    links.insert({static_cast<Node>(random() % node), node});
  }
  network.links.assign(links.begin(), links.end());
  return network;
}

// With a node halfway along each link whose ends are also joined some other way.
Network with_middles(const Network& network) {
  Network result{network.nodes, {}};
  for (const auto& link : network.links) {
    DisjointSets groups(network.nodes.size());
    for (const auto& other : network.links) {
      if (other != link) groups.unite(other[0], other[1]);
    }
    if (groups.find(link[0]) != groups.find(link[1])) {
      result.links.push_back(link);
      continue;
    }
    const auto middle = static_cast<Node>(result.nodes.size());
    result.nodes.push_back(between(network.nodes[link[0]], network.nodes[link[1]], 0.5));
    result.links.insert(result.links.end(), {{link[0], middle}, {middle, link[1]}});
  }
  return result;
}

// The measure that main_line.hpp states, of a walk through nodes.
struct Walk {
  std::vector<Node> nodes;
  double cost = 0;
  double size = 0;
  double prominence = 0;
  double turns = 0;
  int trunks = 0;

  Walk(const Network& network, std::vector<Node> visited) : nodes(std::move(visited)) {
    const bool is_ring = nodes.front() == nodes.back();
    for (std::size_t i = 1; i < nodes.size(); ++i) {
      size += network.size(nodes[i - 1], nodes[i]);
      cost += network.size(nodes[i - 1], nodes[i]) / network.width(nodes[i - 1], nodes[i]);
      prominence += network.size(nodes[i - 1], nodes[i]) * network.width(nodes[i - 1], nodes[i]);
    }
    for (std::size_t i = 1; i + 1 < nodes.size(); ++i) {
      const std::vector<Node> around = network.neighbours(nodes[i]);
      if (around.size() < 3) continue;
      const auto [center, radius] = network.nodes[nodes[i]];
      const auto way = [&, from = center](Node to) {
        return unit_vector(network.nodes[to].center - from);
      };
      turns += 4 * radius * radius * (1 + dot(way(nodes[i - 1]), way(nodes[i + 1])));
      for (const Node side : around) {
        if (!is_ring || side == nodes[i - 1] || side == nodes[i + 1]) continue;
        trunks += network.width(nodes[i], side) > 1.25 * prominence / size ? 1 : 0;
      }
    }
  }
};

Walk best_of_all_walks(const Network& given) {
  const Network network = with_middles(given);
  const auto is_end = [&](Node node) {
    return node >= given.nodes.size() || network.neighbours(node).size() == 1;
  };
  std::map<std::pair<Node, Node>, Walk> cheapest;
  std::vector<Node> nodes;
  const std::function<void(Node)> visit = [&](Node node) {
    const bool is_new = std::ranges::count(nodes, node) == 0;
    nodes.push_back(node);
    if (nodes.size() > 1 && is_end(node) && (is_new || (node == nodes[0] && nodes.size() > 3))) {
      const Walk walk(network, nodes);
      Walk& known = cheapest.try_emplace({nodes[0], node}, walk).first->second;
      if (walk.cost < known.cost) known = walk;
    }
    if (is_new) std::ranges::for_each(network.neighbours(node), visit);
    nodes.pop_back();
  };
  for (Node node = 0; node < network.nodes.size(); ++node) {
    if (is_end(node)) visit(node);
  }
  const auto merit = [](const auto& entry) {
    const auto& [ends, walk] = entry;
    const bool is_stout = ends.first == ends.second && walk.size < 6 * walk.prominence / walk.size;
    return walk.trunks < 2 && !is_stout ? walk.prominence - walk.turns : -infinity;
  };
  return std::ranges::max_element(cheapest, {}, merit)->second;
}

TEST(MainLine, IsTheBestOfAllPathsAndRings) {
  std::mt19937 random(7);
  int rings = 0;
  for (int round = 0; round < 800; ++round) {
    const Network network = random_network(random, round % 4);
    Axis axis{static_cast<Node>(network.nodes.size()), {}};
    for (const auto& [a, b] : network.links) {
      axis.branches.push_back({{a, b}, {network.nodes[a], network.nodes[b]}});
    }
    const Walk best = best_of_all_walks(network);
    const Axis line = main_line(axis).axis;
    ASSERT_EQ(line.branches.size(), 1) << round;
    ASSERT_NEAR(prominence(line.branches[0].path), best.prominence, 1e-6) << round;
    ASSERT_NEAR(length_of(line.branches[0].path), best.size, 1e-6) << round;
    rings += line.is_lone_loop() ? 1 : 0;
  }
  EXPECT_GT(rings, 20);
}

}  // namespace
}  // namespace svd::detail::axes
