#include "svd/service_area.hpp"

#include "base/parallel.hpp"
#include "shapes/network/road_layer.hpp"
#include "shapes/network/runs.hpp"
#include "shapes/network/starts.hpp"
#include "shapes/public_support.hpp"

namespace svd {
namespace {

double length_of(const detail::SegmentSet& lines, std::size_t feature) {
  double sum = 0;
  for (const detail::Part& part : lines.parts_of(feature)) {
    for (std::uint32_t i = part.begin; i < part.end; ++i)
      sum += distance(lines.segments()[i].from, lines.segments()[i].to) * lines.detour(i);
  }
  return sum;
}

}  // namespace

namespace network = detail::network;

struct RoadNetwork::State {
  State(std::span<const Road> roads, const NetworkOptions& options) : threads(options.threads) {
    for (const Road& road : roads) {
      const std::string name = "road " + std::to_string(lines.size());
      const Shape shape{.lines = {road.line}, .chords = road.chords};
      detail::check_coordinates(shape, name);
      for (const double cost : {road.cost.value_or(0), road.backward_cost.value_or(0)}) {
        if (!(cost >= 0 && cost < network::never))
          throw InputError(name + " needs a finite cost of 0 or more");
      }
      if (!std::isfinite(road.level.value_or(0))) throw InputError(name + " needs a finite level");
      lines.add(shape);
    }
    const bool has_levels =
        std::ranges::any_of(roads, [](const Road& road) { return road.level.has_value(); });
    for (const detail::Part& part : lines.parts()) {
      const Road& road = roads[part.feature];
      const auto pace_of = [&](std::optional<double> cost) {
        return cost ? network::Pace{*cost, length_of(lines, part.feature)} : network::Pace{};
      };
      network::Passage passage{pace_of(road.cost),
                               pace_of(road.backward_cost ? road.backward_cost : road.cost),
                               road.gives_access};
      if (has_levels) passage.level = road.level.value_or(0);
      passage.restrict_to(road.direction);
      layer.add(lines, part, passage);
    }
    if (std::ranges::none_of(layer.roads, &network::Road::gives_access))
      throw InputError("no road gives access");
    detail::check_coordinates(options.barriers, "a barrier");
    detail::check_distance(options.connect_within.value_or(0), "connect_within");

    map.emplace(std::move(layer.roads),
                [progress = options.progress](std::span<const Segment> segments) {
                  return Diagram(segments, {.progress = progress});
                });
    map->index_all();
    for (const Point point : options.barriers.points)
      map->block_nearest_road(point, network::never);
    map->add_barriers(options.barriers);
    if (options.joins_crossings) map->join_at_crossings(layer.ends, 0);
    if (options.connect_within) map->join_gaps(layer.ends, *options.connect_within);
    graph.emplace(map->roads(), map->places());
  }

  // Calls `take(runs, first)` for each search, whose lowest facility is `first`.
  template <typename Take>
  void search(std::span<const Facility> facilities, const ServiceAreaOptions& options,
              const Take& take) const {
    const std::vector<double> breaks = detail::checked_breaks(options.breaks);
    detail::check_distance(options.snap, "snap");
    detail::check_distance(options.detour, "detour");
    detail::check_distance(options.hole_area, "hole_area");
    if (!(options.off_road >= 0 && options.off_road < network::never))
      throw UsageError("off_road must be finite, and 0 or more");
    std::vector<network::Origin> origins;
    for (const Facility& facility : facilities) {
      detail::check_distance(facility.delay, "delay");
      origins.push_back({{.points = facility.entrances}, facility.delay});
    }
    const network::Travel travel = network::prepare_travel(*map, origins,
                                                           {.snap = options.snap,
                                                            .detour = options.detour,
                                                            .off_road = options.off_road,
                                                            .is_toward = options.is_toward},
                                                           &*graph);

    network::Dijkstra dijkstra(travel.network);
    const double limit = network::AreaPlan{breaks}.limit();
    if (options.overlap != Overlap::overlap) return take(dijkstra.reach(travel.starts, limit), 0);
    for (std::uint32_t facility = 0; facility < facilities.size(); ++facility)
      take(dijkstra.reach(travel.starts_of(facility), limit), facility);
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
  auto limits = detail::checked_limits(options.max_distance, options.tolerance, options.clip,
                                       state_->lines.bounds());
  limits.options.hole_area = options.hole_area;
  const std::vector<double> breaks = detail::checked_breaks(options.breaks);
  const network::AreaPlan plan{breaks, options.overlap == Overlap::split ? facilities.size() : 1,
                               options.has_discs, options.off_road};
  const auto bands = static_cast<std::uint32_t>(plan.bands());
  std::vector<ServiceArea> found;
  const auto draw = [&](const std::vector<network::Run>& runs, std::uint32_t first) {
    for (detail::Area& area : state_->map->areas(runs, plan, limits.options))
      found.push_back({first + area.label / bands, area.label % bands, std::move(area.polygons)});
  };
  detail::run_with_threads(state_->threads, [&] { state_->search(facilities, options, draw); });
  return found;
}

std::vector<ReachedRoad> RoadNetwork::reached_roads(std::span<const Facility> facilities,
                                                    const ServiceAreaOptions& options) const {
  std::vector<ReachedRoad> found;
  const std::vector<double> breaks = detail::checked_breaks(options.breaks);
  const auto continues = [&](network::RoadId road) { return state_->layer.continues(road); };
  state_->search(facilities, options, [&](const std::vector<network::Run>& runs, std::uint32_t) {
    for (network::Trail& trail :
         network::trails_of(network::in_bands(runs, breaks), state_->map->roads(), continues)) {
      found.push_back({state_->layer.parts[trail.road]->feature, trail.facility,
                       std::move(trail.points), trail.least_cost, trail.greatest_cost});
    }
  });
  return found;
}

}  // namespace svd
