// The graph that travel follows: roads, cut into links at every place where something happens.
//
// Roads join at shared vertices, on one level, and where a Join says so. A mere crossing is a
// bridge. Roads with the same two ends, such as one drawn once for each direction, count as the
// lowest of them, at the least of their costs each way, provided they are alike in giving access.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "shapes/network/roads.hpp"

namespace svd::detail::network {

using NodeId = std::uint32_t;
using LinkId = std::uint32_t;

// The part of a road between two nodes. Links are numbered by road, and then along it.
struct Link {
  RoadId road = 0;
  NodeId from = 0;
  NodeId to = 0;
  double start = 0;  // Along the road.
  double end = 0;
  double forward = 0;
  double backward = 0;
};

// A way out of a node, along a link or a join. Joins are numbered after the links.
struct Arc {
  NodeId to = 0;
  std::uint32_t id = 0;  // Twice the number of its link, and 1 more if it runs backward.
  double cost = 0;

  [[nodiscard]] LinkId link() const { return id / 2; }
};

struct NetworkPlaces {
  std::vector<Join> joins{};
  std::vector<RoadPlace> blocks{};  // Travel may come up to these, but not pass.
  std::vector<RoadPlace> stops{};   // Any other place that needs a node.

  // With any of these, travel turns back only where it has no other way on.
  std::vector<Turn> turns{};

  bool is_reversed =
      false;  // Arcs run against travel, so that a search finds the way to its start.
};

// The connected pieces, with one-way rules and blocks ignored.
struct Components {
  std::vector<std::uint32_t> of_node;
  std::vector<double> lengths;  // Of each piece's roads.
};

class Network {
 public:
  // `like`, if given, is of the same lines at any costs. It spares finding their shared vertices.
  Network(std::span<const Road> roads, const NetworkPlaces& places, const Network* like = nullptr);

  // For the end of a road, or one of the places given.
  [[nodiscard]] NodeId node_at(RoadPlace place) const;

  [[nodiscard]] std::size_t node_count() const { return is_blocked_.size(); }
  [[nodiscard]] bool is_blocked(NodeId node) const { return is_blocked_[node]; }
  [[nodiscard]] const Link& link(LinkId id) const { return links_[id]; }
  [[nodiscard]] std::span<const Arc> arcs_from(NodeId node) const {
    return {arcs_.data() + first_arcs_[node], first_arcs_[node + 1] - first_arcs_[node]};
  }

  [[nodiscard]] std::size_t link_count() const { return links_.size(); }
  [[nodiscard]] std::size_t arc_id_count() const { return arc_id_count_; }

  // The same place, on the road that has the links.
  [[nodiscard]] RoadPlace on_stand_in(RoadPlace place) const;
  // For any place. At a node inside its road, it is the link that ends there.
  [[nodiscard]] LinkId link_at(RoadPlace place) const;

  // The nodes at which travel from any place first arrives: the one that it is, if it is one.
  [[nodiscard]] std::vector<NodeId> ways_from(RoadPlace place) const;

  [[nodiscard]] bool has_turn_rules() const { return !turn_rules_.empty(); }
  [[nodiscard]] bool allows(const Arc& in, const Arc& out) const;

  [[nodiscard]] Components components() const;

 private:
  struct Ends {
    NodeId from = 0;
    NodeId to = 0;
    RoadId stand_in = 0;  // The road that it counts as.
    double length = 0;
  };

  struct TurnRule {
    NodeId node = 0;
    LinkId from = 0;
    LinkId to = 0;
    bool is_only = false;
  };

  void number_vertices(std::span<const Road> roads);
  void find_repeats(std::span<const Road> roads);
  void number_cuts(const NetworkPlaces& places);
  void make_links(std::span<const Road> roads);
  void make_arcs(std::span<const Join> joins);
  void make_turn_rules(std::span<const Turn> turns);

  [[nodiscard]] std::uint32_t vertex_or_cut_at(RoadPlace place) const;

  FlatVector<Ends> ends_;
  std::uint32_t vertex_count_ = 0;
  std::vector<RoadPlace> cuts_;  // In order. They are numbered after the vertices.
  std::vector<NodeId> nodes_;    // Of each vertex and cut.
  std::vector<bool> is_blocked_;
  FlatVector<Link> links_;
  FlatVector<Arc> arcs_;
  std::vector<std::uint32_t> first_arcs_;
  std::size_t arc_id_count_ = 0;
  bool is_reversed_;
  std::vector<TurnRule> turn_rules_;  // By node.
};

}  // namespace svd::detail::network
