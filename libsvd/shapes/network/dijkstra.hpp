// Dijkstra's search from many facilities at once, and what it makes every point of road cost.
//
//   Dijkstra search(network);
//   const std::vector<Run> runs = in_bands(search.reach(starts, breaks.back()), breaks);
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "shapes/network/network.hpp"

namespace svd::detail::network {

struct Start {
  NodeId node = 0;
  std::uint32_t facility = 0;  // Where costs are equal, the lowest wins.
  double cost = 0;
  std::optional<LinkId> link{};  // At this node. If it is set, every point of it is a start too.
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

// The parts of the runs between the rising `breaks`, up to the last. With no breaks, the runs.
std::vector<Run> in_bands(std::span<const Run> runs, std::span<const double> breaks);

// For one thread. Once it is made, a search takes time in proportion to what it reaches.
class Dijkstra {
 public:
  explicit Dijkstra(const Network& network);  // Which must outlive this.

  // All that costs no more than `limit`, in band 0. By road, and then along it.
  [[nodiscard]] std::vector<Run> reach(std::span<const Start> starts, double limit);

 private:
  struct Arrival {
    double cost = never;
    std::uint32_t facility = 0;

    friend auto operator<=>(const Arrival&, const Arrival&) = default;
  };

  void settle(std::span<const Start> starts, double limit);
  void add_runs(LinkId id, std::vector<Run>& runs) const;

  const Network* network_;
  FlatVector<Arrival> entries_;  // By arc: the cheapest way into it. Turn rules make them differ.
  std::vector<std::uint32_t> entered_;
};

}  // namespace svd::detail::network
