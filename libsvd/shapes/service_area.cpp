#include "svd/service_area.hpp"

#include "base/parallel.hpp"
#include "shapes/network/road_layer.hpp"
#include "shapes/network/road_map.hpp"
#include "shapes/network/runs.hpp"
#include "shapes/public_support.hpp"

namespace svd {

namespace network = detail::network;

struct RoadNetwork::State {
  State(std::span<const Road> roads, const NetworkOptions& options) : threads(options.threads) {
    for (const Road& road : roads) {
      const std::string name = "road " + std::to_string(lines.size());
      const Shape shape{.lines = {road.line}};
      detail::check_coordinates(shape, name);
      if (road.cost && !(*road.cost >= 0 && *road.cost < network::never))
        throw InputError(name + " needs a finite cost of 0 or more");
      lines.add(shape);
    }
    for (const detail::Part& part : lines.parts()) {
      const Road& road = roads[part.feature];
      layer.add(lines, part,
                road.cost ? network::Pace{*road.cost, lines.length(part.feature)} : network::Pace{},
                road.direction, road.gives_access);
    }
    if (std::ranges::none_of(layer.roads, &network::Road::gives_access))
      throw InputError("no road gives access");
    detail::check_coordinates(options.barriers, "a barrier");
    detail::check_distance(options.connect_within.value_or(0), "connect_within");

    map.emplace(std::move(layer.roads),
                [progress = options.progress](std::span<const Segment> segments) {
                  return Diagram(segments, {.progress = progress});
                });
    for (const Point point : options.barriers.points)
      map->block_nearest_road(point, network::never);
    map->add_barriers(options.barriers);
    if (options.joins_crossings) map->join_at_crossings();
    if (options.connect_within) map->join_gaps(layer.ends, *options.connect_within);
    graph.emplace(map->roads(), map->places());
  }

  // Calls `take(runs, first)` for each search, whose lowest facility is `first`.
  template <typename Take>
  void search(std::span<const Facility> facilities, const ServiceAreaOptions& options,
              const Take& take) const {
    const std::vector<double> breaks = detail::checked_breaks(options.breaks);
    detail::check_distance(options.snap, "snap");
    network::NetworkPlaces places = map->places();
    std::vector<network::Start> starts;
    for (std::uint32_t facility = 0; facility < facilities.size(); ++facility) {
      detail::check_distance(facilities[facility].delay, "delay");
      for (const Point entrance : facilities[facility].entrances) {
        const std::optional<network::RoadPlace> place = map->snap(entrance, options.snap);
        if (!place || map->is_enclosed(*place)) continue;
        places.stops.push_back(*place);
        starts.push_back({0, facility, facilities[facility].delay});
      }
    }
    std::vector<network::Road> roads(map->roads().begin(), map->roads().end());
    if (options.is_toward) {
      for (network::Road& road : roads) std::swap(road.forward, road.backward);
    }
    const network::Network with_stops(roads, places, &*graph);
    for (std::size_t i = 0; i < starts.size(); ++i)
      starts[i].node = with_stops.node_at(places.stops[i]);

    network::Dijkstra dijkstra(with_stops);
    if (options.overlap != Overlap::overlap) return take(dijkstra.reach(starts, breaks), 0);
    for (std::uint32_t facility = 0; facility < facilities.size(); ++facility) {
      take(dijkstra.reach(std::ranges::equal_range(starts, facility, {}, &network::Start::facility),
                          breaks),
           facility);
    }
  }

  int threads;
  detail::SegmentSet lines;
  network::RoadLayer layer;
  std::optional<network::RoadMap> map;
  std::optional<network::Network> graph;
};

RoadNetwork::RoadNetwork(std::span<const Road> roads, const NetworkOptions& options) {
  detail::run_with_threads(options.threads,
                           [&] { state_ = std::make_unique<State>(roads, options); });
}

RoadNetwork::RoadNetwork(RoadNetwork&& other) noexcept = default;
RoadNetwork& RoadNetwork::operator=(RoadNetwork&& other) noexcept = default;
RoadNetwork::~RoadNetwork() = default;

std::vector<ServiceArea> RoadNetwork::areas(std::span<const Facility> facilities,
                                            const ServiceAreaOptions& options) const {
  const auto limits = detail::checked_limits(options.max_distance, options.tolerance, options.clip,
                                             state_->lines.bounds());
  const auto bands = static_cast<std::uint32_t>(
      std::max<std::size_t>(detail::checked_breaks(options.breaks).size(), 1));
  const std::size_t owners = options.overlap == Overlap::split ? facilities.size() : 1;
  std::vector<ServiceArea> found;
  const auto draw = [&](const std::vector<network::Run>& runs, std::uint32_t first) {
    std::vector<MultiPolygon> areas =
        state_->map->areas(runs, owners, bands, options.has_discs, limits.options);
    for (std::uint32_t i = 0; i < areas.size(); ++i) {
      if (!areas[i].empty()) found.push_back({first + i / bands, i % bands, std::move(areas[i])});
    }
  };
  detail::run_with_threads(state_->threads, [&] { state_->search(facilities, options, draw); });
  return found;
}

std::vector<ReachedRoad> RoadNetwork::reached_roads(std::span<const Facility> facilities,
                                                    const ServiceAreaOptions& options) const {
  std::vector<ReachedRoad> found;
  const auto continues = [&](network::RoadId road) { return state_->layer.continues(road); };
  state_->search(facilities, options, [&](const std::vector<network::Run>& runs, std::uint32_t) {
    for (network::Trail& trail : network::trails_of(runs, state_->map->roads(), continues)) {
      found.push_back({state_->layer.parts[trail.road]->feature, trail.facility,
                       std::move(trail.points), trail.least_cost, trail.greatest_cost});
    }
  });
  return found;
}

}  // namespace svd
