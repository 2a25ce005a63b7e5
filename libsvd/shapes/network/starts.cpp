#include "shapes/network/starts.hpp"

#include <unordered_set>

#include "base/cancel.hpp"
#include "base/parallel.hpp"
#include "shapes/network/entrances.hpp"
#include "shapes/network/scraps.hpp"
#include "shapes/polygon/geos.hpp"

namespace svd::detail::network {
namespace {

// The length of road that can be travelled from a place, counted until there is enough.
double length_reached(const Network& network, RoadPlace place, double enough) {
  const LinkId first = network.link_at(place);
  const Link& link = network.link(first);
  const double along = network.on_stand_in(place).along;
  const bool is_inside = along > link.start && along < link.end;
  double length = 0;
  std::vector<NodeId> pending = network.ways_from(place);
  for (const NodeId node : pending)
    length += node == link.from ? along - link.start : link.end - along;
  std::unordered_set<std::uint32_t> arcs;
  while (!pending.empty() && length < enough) {
    const NodeId node = pending.back();
    pending.pop_back();
    if (network.is_blocked(node)) continue;
    for (const Arc& arc : network.arcs_from(node)) {
      if (!arcs.insert(arc.id).second) continue;
      pending.push_back(arc.to);
      const bool is_counted = arcs.contains(arc.id ^ 1U) || (arc.link() == first && is_inside);
      if (arc.link() < network.link_count() && !is_counted)
        length += network.link(arc.link()).end - network.link(arc.link()).start;
    }
  }
  return length;
}

// Chooses the road point from which travel to or from a point starts.
class StartChooser {
 public:
  StartChooser(const RoadMap& map, const Network& network, double largest,
               const StartOptions& options)
      : map_(map),
        network_(network),
        options_(options),
        scrap_length_(scrap_length(largest, options.detour)) {}

  [[nodiscard]] bool is_on_network(RoadPlace place) const {
    return length_reached(network_, place, scrap_length_) >= scrap_length_;
  }

  std::optional<Access> choose(Point point, Placement& placement) const {
    const Access nearest = map_.nearest(point);
    if (nearest.distance > options_.snap) return std::nullopt;
    const double own = length_reached(network_, nearest.place, scrap_length_);
    if (own >= scrap_length_) return nearest;
    // A step up the same one-way street reaches a little more, and is no better.
    const double enough = std::max(scrap_length_, 10 * own);
    for (const Access& other :
         map_.within(point, std::min(nearest.distance + options_.detour, options_.snap))) {
      if (length_reached(network_, other.place, enough) < enough) continue;
      placement.has_passed_scrap = true;
      return other;
    }
    if (own < scrap_length_ / 5) placement.is_stranded = true;
    return nearest;
  }

 private:
  const RoadMap& map_;
  const Network& network_;
  const StartOptions& options_;
  double scrap_length_;
};

struct Stop {
  Frontage frontage;
  std::uint32_t facility = 0;
  double cost = 0;
  bool is_entrance = false;  // One of many, so it is no news if a barrier covers it.
};

void add_starts(const RoadMap& map, const Stop& stop, Travel& travel) {
  const Network& network = travel.network;
  const auto [start, end] = stop.frontage;
  if (start == end) {
    const NodeId node = network.node_at(start);
    if (!network.is_blocked(node) && !map.is_enclosed(start)) {
      travel.starts.push_back({node, stop.facility, stop.cost});
    } else if (!stop.is_entrance) {
      travel.placements[stop.facility].is_barred = true;
    }
    return;
  }
  const auto [low, high] = std::minmax({network.on_stand_in(start), network.on_stand_in(end)});
  for (LinkId id = network.link_at(low); id <= network.link_at(high); ++id) {
    const Link& link = network.link(id);
    if (link.end <= low.along || map.is_enclosed({link.road, (link.start + link.end) / 2}))
      continue;
    travel.starts.push_back({link.from, stop.facility, stop.cost, id});
    travel.starts.push_back({link.to, stop.facility, stop.cost, id});
  }
}

}  // namespace

std::vector<Point> access_points(const Shape& shape) {
  if (!shape.points.empty() || shape.is_empty()) return shape.points;
  return {geos::point_on_surface(shape.polygons.empty() ? geos::from(shape.lines)
                                                        : geos::from(shape.polygons))};
}

Travel prepare_travel(const RoadMap& map, std::span<const Origin> origins,
                      const StartOptions& options, const Network* like) {
  // Barriers are the question asked, not a fault of the data, so they make no road a scrap.
  NetworkPlaces places = map.places();
  places.is_reversed = options.is_toward;
  const Network open(map.roads(), places, like);
  std::vector<double> lengths = open.components().lengths;
  const StartChooser chooser(map, open, std::ranges::max(lengths), options);
  std::optional<EntranceFinder> entrances;
  if (options.entrances) entrances.emplace(map.roads());

  std::vector<Placement> placements(origins.size());
  std::vector<Stop> stops;
  for (std::uint32_t facility = 0; facility < origins.size(); ++facility) {
    check_cancel();
    const auto& [shape, delay] = origins[facility];
    Placement& placement = placements[facility];
    const std::size_t before = stops.size();
    bool has_way_out = false;
    if (entrances && !(shape.lines.empty() && shape.polygons.empty())) {
      for (const Frontage& frontage : entrances->frontages_of(shape, *options.entrances)) {
        stops.push_back({frontage, facility, delay, true});
        placement.distance = 0;
        has_way_out = has_way_out || chooser.is_on_network(frontage.start) ||
                      chooser.is_on_network(frontage.end);
      }
    }
    for (const Point point : has_way_out ? shape.points : access_points(shape)) {
      const std::optional<Access> access = chooser.choose(point, placement);
      if (!access) continue;
      stops.push_back(
          {{access->place, access->place}, facility, delay + options.off_road * access->distance});
      placement.distance = std::min(placement.distance, access->distance);
    }
    placement.is_placed = stops.size() > before;
  }

  std::ranges::copy(map.barrier_blocks(), std::back_inserter(places.blocks));
  for (const Stop& stop : stops)
    places.stops.insert(places.stops.end(), {stop.frontage.start, stop.frontage.end});
  std::optional<Network> network;
  std::vector<RoadId> scraps;
  run_tasks(2, 0, [&](std::size_t task) {
    if (task == 0) {
      network.emplace(map.roads(), places, &open);
    } else if (options.finds_scraps) {
      const double limit = scrap_length(std::ranges::max(lengths), options.detour);
      scraps = find_scraps(map.roads(), open, places.stops, limit, options.detour);
    }
  });
  Travel travel{
      std::move(network).value(), {}, std::move(placements), std::move(lengths), std::move(scraps)};
  for (const Stop& stop : stops) add_starts(map, stop, travel);
  return travel;
}

}  // namespace svd::detail::network
