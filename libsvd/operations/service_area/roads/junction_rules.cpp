#include "operations/service_area/roads/junction_rules.hpp"

#include <unordered_map>

#include "operations/service_area/profile/tag_meaning.hpp"

namespace svd::detail {
namespace {

using network::RoadPlace;

// A filter may have left only a small part of the file, with a plane that suits no more than that.
std::optional<Point> image_of(Point point, const WorkingProjection& projection) {
  try {
    projection.to_plane({&point, 1});
    return point;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

std::vector<RoadPlace> find_gates(const Profile& profile, const Source& source, const Sites& sites,
                                  const network::RoadLayer& layer, std::vector<Point> points) {
  for (const OsmBarrier& barrier : source.facts().osm_rules.barriers) {
    if (!is_blocking(profile, values_of(profile, barrier.tags))) continue;
    if (const std::optional<Point> point = image_of(barrier.point, sites.projection))
      points.push_back(*point);
  }
  std::ranges::sort(points, is_before);
  std::vector<RoadPlace> gates;
  const auto try_place = [&](RoadPlace place, Point vertex) {
    if (std::ranges::binary_search(points, vertex, is_before)) gates.push_back(place);
  };
  for (network::RoadId id = 0; id < layer.roads.size(); ++id)
    try_place({id, 0}, layer.roads[id].line.from);
  for (const RoadPlace& end : layer.ends) {
    if (end.along > 0) try_place(end, layer.roads[end.road].line.to);
  }
  return gates;
}

std::vector<network::Turn> find_turns(const Profile& profile, const Source& source,
                                      const Sites& sites, const network::RoadLayer& layer) {
  const std::vector<OsmRestriction>& restrictions = source.facts().osm_rules.restrictions;
  const std::optional<std::size_t> id_field = find_field(source.fields(), "osm_id");
  if (restrictions.empty() || !id_field || profile.turn_modes.empty()) return {};
  std::unordered_map<std::string, std::vector<RoadPlace>> ends_by_way;
  for (const OsmRestriction& restriction : restrictions) {
    for (const std::int64_t way : {restriction.from, restriction.to})
      ends_by_way[std::to_string(way)];
  }
  for (const RoadPlace& end : layer.ends) {
    const Value id = value_of(sites.features.record(layer.parts[end.road]->feature), *id_field);
    const auto* text = std::get_if<std::string>(&id);
    if (text != nullptr && ends_by_way.contains(*text)) ends_by_way[*text].push_back(end);
  }

  std::vector<network::Turn> turns;
  for (const OsmRestriction& restriction : restrictions) {
    const TurnKind kind = kind_of_turn(profile, restriction.tags);
    const std::optional<Point> via = image_of(restriction.via, sites.projection);
    if (kind == TurnKind::none || !via) continue;
    const auto is_at_via = [&](RoadPlace end) {
      return point_along(layer.roads[end.road], end.along) == *via;
    };
    for (const RoadPlace& from : ends_by_way[std::to_string(restriction.from)]) {
      for (const RoadPlace& to : ends_by_way[std::to_string(restriction.to)]) {
        if (is_at_via(from) && is_at_via(to)) turns.push_back({from, to, kind == TurnKind::only});
      }
    }
  }
  return turns;
}

}  // namespace svd::detail
