// The graph that travel follows: roads, cut into links at every place where something happens.
//
// Roads join where they share a vertex and where a Join says so. A mere crossing is a bridge.
// Roads with the same two ends, such as one drawn once for each direction, count as the lowest of
// them, at the least of their costs each way, provided they are alike in giving access.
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

// A way out of a node.
struct Arc {
  static constexpr LinkId no_link = std::numeric_limits<LinkId>::max();  // For a join.

  NodeId to = 0;
  LinkId link = no_link;
  double cost = 0;
};

struct NetworkPlaces {
  std::vector<Join> joins{};
  std::vector<RoadPlace> blocks{};  // Travel may come up to these, but not pass.
  std::vector<RoadPlace> stops{};   // Any other place that needs a node.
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

  [[nodiscard]] Components components() const;

 private:
  struct Ends {
    NodeId from = 0;
    NodeId to = 0;
    RoadId stand_in = 0;  // The road that it counts as.
    double length = 0;
  };

  void number_vertices(std::span<const Road> roads);
  void find_repeats(std::span<const Road> roads);
  void number_cuts(const NetworkPlaces& places);
  void make_links(std::span<const Road> roads);
  void make_arcs(std::span<const Join> joins);

  [[nodiscard]] RoadPlace on_stand_in(RoadPlace place) const;
  [[nodiscard]] std::uint32_t vertex_or_cut_at(RoadPlace place) const;

  std::vector<Ends> ends_;
  std::uint32_t vertex_count_ = 0;
  std::vector<RoadPlace> cuts_;  // In order. They are numbered after the vertices.
  std::vector<NodeId> nodes_;    // Of each vertex and cut.
  std::vector<bool> is_blocked_;
  std::vector<Link> links_;
  std::vector<Arc> arcs_;
  std::vector<std::uint32_t> first_arcs_;
};

}  // namespace svd::detail::network
