// Dijkstra's search from many facilities at once, and what it makes every point of road cost.
//
//   Dijkstra search(network);
//   const std::vector<Run> runs = search.reach(starts, breaks);
#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "shapes/network/network.hpp"

namespace svd::detail::network {

struct Start {
  NodeId node = 0;
  std::uint32_t facility = 0;  // Where costs are equal, the lowest wins.
  double cost = 0;
};

// A stretch of one road, in one facility's one band, along which cost changes evenly.
struct Run {
  RoadId road = 0;
  std::uint32_t facility = 0;
  std::uint32_t band = 0;  // The number of breaks that it lies beyond.
  double start = 0;        // Along the road. It is short of `end` unless the road has no length.
  double end = 0;
  double start_cost = 0;
  double end_cost = 0;
};

// For one thread. Once it is made, a search takes time in proportion to what it reaches.
class Dijkstra {
 public:
  explicit Dijkstra(const Network& network);  // Which must outlive this.

  // All that costs no more than the last of the rising `breaks`, or with none, all that can be
  // reached. By road, and then along it.
  [[nodiscard]] std::vector<Run> reach(std::span<const Start> starts,
                                       std::span<const double> breaks);

 private:
  struct Arrival {
    double cost = never;
    std::uint32_t facility = 0;

    friend auto operator<=>(const Arrival&, const Arrival&) = default;
  };

  void settle(std::span<const Start> starts, double limit);
  [[nodiscard]] std::vector<LinkId> entered_links() const;
  void add_runs(const Link& link, std::span<const double> breaks, std::vector<Run>& runs) const;

  const Network* network_;
  std::vector<Arrival> arrivals_;
  std::vector<NodeId> reached_;
};

}  // namespace svd::detail::network
