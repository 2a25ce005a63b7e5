// Puts facilities on the roads, where a person would start from them.
//
//   const Travel travel = prepare_travel(map, origins, {.detour = 100});
//   const std::vector<Run> runs = Dijkstra(travel.network).reach(travel.starts, limit);
#pragma once

#include "shapes/network/road_map.hpp"

namespace svd::detail::network {

struct Origin {
  Shape shape{};  // If it is empty, the facility is not placed.
  double delay = 0;
};

struct StartOptions {
  double snap = never;  // No start is farther than this from its facility.

  // A scrap of road, or a one-way trap, is passed over for a road of the real network that is no
  // more than this much farther away.
  double detour = 0;

  std::optional<double> entrances{};  // Every road point this near a line or polygon is a start.
  double off_road = 0;                // The cost of a unit of distance to the road.
  bool is_toward = false;
  bool finds_scraps = false;
};

// What became of a facility.
struct Placement {
  bool is_placed = false;
  bool has_passed_scrap = false;
  bool is_stranded = false;  // It starts on a scrap all the same.
  bool is_barred = false;    // A barrier covers its nearest road.
  double distance = never;   // To its nearest start.
};

struct Travel {
  Network network;
  std::vector<Start> starts;          // By facility, which may have several or none.
  std::vector<Placement> placements;  // By facility.
  std::vector<double> component_lengths;
  std::vector<RoadId> scraps{};  // If they were asked for: see scraps.hpp.

  [[nodiscard]] std::span<const Start> starts_of(std::size_t facility) const {
    return std::ranges::equal_range(starts, facility, {}, &Start::facility);
  }
};

// The map must be indexed round the origins' access points. `like` is as for a Network.
Travel prepare_travel(const RoadMap& map, std::span<const Origin> origins,
                      const StartOptions& options, const Network* like = nullptr);

// The points of a shape, or else one in the midst of its polygons or lines.
std::vector<Point> access_points(const Shape& shape);

}  // namespace svd::detail::network
