#include "shapes/network/joins.hpp"

#include <algorithm>
#include <utility>

#include "base/disjoint_sets.hpp"
#include "base/message.hpp"
#include "base/parallel.hpp"

namespace svd::detail::network {
namespace {

// Calls visit(point site, its place, road) for every road through or to each point site.
template <typename Visit>
void for_each_meeting(const Diagram& diagram, const Visit& visit) {
  for (std::uint32_t i = 0; i < diagram.site_count(); ++i) {
    const Site site = diagram.site(SiteId{i});
    for (const SiteInput& on_site : diagram.inputs_of(SiteId{i})) {
      visit(site.from_site, site.from, on_site.input);
      visit(site.to_site, site.to, on_site.input);
    }
  }
}

// Groups the roads near a point by the vertices that they share within `reach` of it.
DisjointSets group_nearby(std::span<const Road> roads, std::span<const Nearest> nearby, Point point,
                          double reach) {
  using Vertex = std::pair<Point, std::uint32_t>;
  std::vector<Vertex> vertices;
  for (std::uint32_t i = 0; i < nearby.size(); ++i) {
    const Segment& line = roads[nearby[i].input].line;
    for (const Point vertex : {line.from, line.to}) {
      if (distance(vertex, point) <= reach) vertices.emplace_back(vertex, i);
    }
  }
  std::ranges::sort(vertices, is_before, &Vertex::first);
  DisjointSets groups(nearby.size());
  for (std::size_t i = 1; i < vertices.size(); ++i) {
    if (vertices[i].first == vertices[i - 1].first) {
      groups.unite(vertices[i].second, vertices[i - 1].second);
    }
  }
  return groups;
}

// A loose end is on a numbered level. Any other has a height, which is 0 if none was read.
bool are_level(const Road& own, RoadPlace end, const Road& other, Point point, double reach) {
  const std::size_t own_end = end.along == 0 ? 0 : 1;
  const double fraction = other.length() > 0 ? distance_along(other, point) / other.length() : 0;
  const double step =
      std::abs(std::lerp(other.levels[0], other.levels[1], fraction) - own.levels[own_end]);
  if (!own.is_loose[own_end]) return step <= reach;
  return step == 0 || (other.is_loose[0] && point == other.line.from) ||
         (other.is_loose[1] && point == other.line.to);
}

std::vector<Join> gaps_at(std::span<const Road> roads, const Diagram& diagram, RoadPlace end,
                          double reach) {
  const Road& own = roads[end.road];
  const Point point = point_along(own, end.along);
  const std::vector<Nearest> nearby = diagram.within(point, reach);
  DisjointSets groups = group_nearby(roads, nearby, point, reach);
  const auto own_rank = std::ranges::find(nearby, end.road, &Nearest::input) - nearby.begin();
  const std::uint32_t own_group = groups.find(static_cast<std::uint32_t>(own_rank));

  std::vector<Join> joins;
  for (std::uint32_t i = 0; i < nearby.size(); ++i) {
    if (i == own_group || groups.find(i) != i) continue;  // A group's lowest is its nearest.
    const Nearest& other = nearby[i];
    if (!are_level(own, end, roads[other.input], other.point, reach)) continue;
    joins.push_back({end,
                     {other.input, distance_along(roads[other.input], other.point)},
                     std::min(own.forward, own.backward) * other.distance / own.length()});
  }
  return joins;
}

// Every end looks at every segment within reach, so a slip of the unit makes the work quadratic.
// Counts them for a sample of the ends, and no further than it takes to know.
void refuse_far_too_wide_gaps(std::span<const Road> roads, const Diagram& diagram,
                              std::span<const RoadPlace> ends, double reach) {
  constexpr std::size_t most_per_end = 1000;
  constexpr std::size_t quick_total = 2'000'000;
  if (ends.size() * roads.size() <= quick_total) return;
  const std::size_t samples = std::min<std::size_t>(ends.size(), 64);
  const std::size_t most = samples * std::max(most_per_end, quick_total / ends.size());
  std::size_t count = 0;
  for (std::size_t i = 0; i < samples && count <= most; ++i) {
    const RoadPlace end = ends[i * ends.size() / samples];
    diagram.visit_by_distance(point_along(roads[end.road], end.along), [&](const Nearest& next) {
      return next.distance <= reach && ++count <= most;
    });
  }
  if (count <= most) return;
  throw UsageError(
      "{connect-within} is too large: the average end of a road has over "_msg +
      std::to_string(most_per_end) +
      " segments that near; it is meant for small gaps, as in {connect-within=5m}"_msg);
}

}  // namespace

std::vector<Join> join_crossings(std::span<const Road> roads, const Diagram& diagram) {
  std::vector<bool> is_passed_through(diagram.site_count());
  for_each_meeting(diagram, [&](SiteId site, Point point, RoadId road) {
    const bool is_own_end = point == roads[road].line.from || point == roads[road].line.to;
    if (!is_own_end) is_passed_through[index(site)] = true;
  });
  std::vector<std::pair<std::pair<SiteId, double>, RoadPlace>> meetings;
  for_each_meeting(diagram, [&](SiteId site, Point point, RoadId road) {
    if (!is_passed_through[index(site)]) return;
    meetings.emplace_back(std::pair(site, roads[road].levels[0]),
                          RoadPlace{road, distance_along(roads[road], point)});
  });
  std::sort(meetings.begin(), meetings.end());
  meetings.erase(std::unique(meetings.begin(), meetings.end()), meetings.end());

  std::vector<Join> joins;
  for (std::size_t i = 1; i < meetings.size(); ++i) {
    if (meetings[i].first == meetings[i - 1].first) {
      joins.push_back({meetings[i - 1].second, meetings[i].second, 0});
    }
  }
  return joins;
}

std::vector<Join> join_gaps(std::span<const Road> roads, const Diagram& diagram,
                            std::span<const RoadPlace> ends, double reach) {
  refuse_far_too_wide_gaps(roads, diagram, ends, reach);
  std::vector<std::vector<Join>> by_end(ends.size());
  const auto find = [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i) {
      if (roads[ends[i].road].length() > 0) by_end[i] = gaps_at(roads, diagram, ends[i], reach);
    }
  };
  constexpr std::size_t ends_per_task = 64;
  run_in_chunks(ends.size(), 0, find, ends_per_task);

  std::vector<Join> joins;
  for (const std::vector<Join>& found : by_end)
    joins.insert(joins.end(), found.begin(), found.end());
  return joins;
}

}  // namespace svd::detail::network
