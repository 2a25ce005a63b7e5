#include "shapes/coverage/shared_boundaries.hpp"

#include <tbb/blocked_range.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_sort.h>

#include <algorithm>
#include <iterator>
#include <tuple>

#include "base/cancel.hpp"
#include "base/vector2.hpp"
#include "shapes/boundaries/region.hpp"
#include "shapes/coverage/faces.hpp"
#include "shapes/coverage/surface.hpp"
#include "shapes/coverage/vertex_limit.hpp"

namespace svd::detail::coverage {
namespace {

using FrontierLists = tbb::enumerable_thread_specific<std::vector<SharedBoundary>>;
using Indices = tbb::blocked_range<std::size_t>;

SharedBoundary unmeasured(Label left, Label right) {
  return {left, right, {}, std::numeric_limits<double>::infinity(), 0};
}

void measure_on(const Surface& surface, std::span<const Point> line, const Segment& source,
                SharedBoundary& frontier) {
  const auto include = [&](Point point) {
    const double metres = surface.distance(point, source);
    frontier.min_distance = std::min(frontier.min_distance, metres);
    frontier.max_distance = std::max(frontier.max_distance, metres);
  };
  include(line.front());
  for (std::size_t i = 1; i < line.size(); ++i) {
    include(line[i]);
    const auto [from, to] = std::minmax(line[i - 1], line[i], is_before);
    for (const Point end : {source.from, source.to}) {
      if (const Point point = surface.nearest_point({from, to}, end);
          point != from && point != to) {
        include(point);
      }
    }
  }
}

// Widens a shared boundary's range of distances by a line that `source` is nearest to.
void measure(std::span<const Point> line, const Segment& source, const Surface* surface,
             SharedBoundary& frontier) {
  if (surface != nullptr) return measure_on(*surface, line, source, frontier);
  const auto gap = [](const Segment& segment, Point point) {
    return distance(nearest_point({{}, segment.to - segment.from}, point - segment.from),
                    point - segment.from);
  };
  for (std::size_t i = 0; i < line.size(); ++i) {
    const double at_point = gap(source, line[i]);
    frontier.max_distance = std::max(frontier.max_distance, at_point);
    frontier.min_distance = std::min(frontier.min_distance, at_point);
    if (i == 0) continue;
    const auto [from, to] = std::minmax(line[i - 1], line[i], is_before);
    frontier.min_distance =
        std::min({frontier.min_distance, gap({from, to}, source.from), gap({from, to}, source.to)});
  }
}

std::vector<SharedBoundary> sorted_frontiers(FrontierLists& lists) {
  std::vector<SharedBoundary> all;
  for (std::vector<SharedBoundary>& list : lists) {
    std::move(list.begin(), list.end(), std::back_inserter(all));
  }
  tbb::parallel_sort(all.begin(), all.end(), [](const SharedBoundary& a, const SharedBoundary& b) {
    if (a.left != b.left || a.right != b.right) {
      return std::tie(a.left, a.right) < std::tie(b.left, b.right);
    }
    if (a.points == b.points) {
      return std::tie(a.min_distance, a.max_distance) < std::tie(b.min_distance, b.max_distance);
    }
    return std::lexicographical_compare(a.points.begin(), a.points.end(), b.points.begin(),
                                        b.points.end(), is_before);
  });
  return all;
}

// A boundary, running with the lower of its zones on its left.
struct Stage {
  Zone left = 0;
  Zone right = 0;
  Point from;
  Point to;
  const Boundary* boundary = nullptr;
};

// For the stages between two zones, sorted by their starts. A line ends where it forks.
void join_stages(const SourceOf& source_of, const Surface* surface, std::span<const Stage> stages,
                 std::vector<SharedBoundary>& shared_boundaries) {
  const std::size_t none = stages.size();
  std::vector<std::size_t> next(stages.size(), none);
  std::vector<int> arrivals(stages.size());
  for (std::size_t i = 0; i < stages.size(); ++i) {
    const auto leaving = std::ranges::equal_range(stages, stages[i].to, is_before, &Stage::from);
    if (leaving.size() != 1) continue;
    next[i] = static_cast<std::size_t>(leaving.begin() - stages.begin());
    ++arrivals[next[i]];
  }
  std::vector<bool> is_used(stages.size());
  const auto follow = [&](std::size_t i) {
    SharedBoundary& frontier =
        shared_boundaries.emplace_back(unmeasured(stages[i].left, stages[i].right));
    Polyline& points = frontier.points;
    points.push_back(stages[i].from);
    do {
      is_used[i] = true;
      const Boundary& boundary = *stages[i].boundary;
      const std::span<const Point> line = boundary.line();
      if (boundary.left == frontier.left) {
        points.insert(points.end(), line.begin() + 1, line.end());
      } else {
        points.insert(points.end(), line.rbegin() + 1, line.rend());
      }
      if (boundary.source != no_input) measure(line, source_of(boundary.source), surface, frontier);
      i = next[i];
    } while (i != none && arrivals[i] == 1 && !is_used[i]);
    frontier.min_distance = std::min(frontier.min_distance, frontier.max_distance);
  };
  for (std::size_t i = 0; i < stages.size(); ++i) {
    if (arrivals[i] != 1) follow(i);
  }
  for (std::size_t i = 0; i < stages.size(); ++i) {
    if (is_used[i]) continue;
    follow(i);
    Polyline& loop = shared_boundaries.back().points;
    loop.pop_back();
    std::rotate(loop.begin(), std::min_element(loop.begin(), loop.end(), is_before), loop.end());
    loop.push_back(loop.front());
  }
}

// Turns it to run with the lower label on its left, and adds its parts within the region.
void add_edge(Polyline& line, EdgeOwners owners, const Diagram& diagram, const Region* region,
              const Surface* surface, std::vector<SharedBoundary>& list) {
  for (Point& point : line) point = point + Point{};  // No -0.
  line.erase(std::unique(line.begin(), line.end()), line.end());
  if (line.size() < 2) return;
  if (owners.left == owners.right ? is_before(line.back(), line.front())
                                  : owners.left > owners.right) {
    std::swap(owners.left, owners.right);
    std::reverse(line.begin(), line.end());
  }
  for (Polyline& part : region != nullptr ? region->clip(line) : std::vector<Polyline>{line}) {
    SharedBoundary& frontier = list.emplace_back(unmeasured(owners.left, owners.right));
    measure(part, diagram.input(owners.source), surface, frontier);
    frontier.points = std::move(part);
  }
}

}  // namespace

EdgeOwners owners_of(const SiteFaces& site_faces, const Faces& faces, const Edge& edge,
                     Point middle) {
  const Diagram& diagram = site_faces.diagram();
  if (!edge.is_at_own_end()) {
    const Face left = faces.across(diagram.twin(edge.id()));
    const Face right = faces.across(edge.id());
    return {left.label(left.strip_at(middle)), right.label(right.strip_at(middle)),
            source_between(left, right)};
  }
  const bool is_segment_left = diagram.is_segment(edge.left_site());
  const SiteId segment = is_segment_left ? edge.left_site() : edge.right_site();
  const SiteId point = is_segment_left ? edge.right_site() : edge.left_site();
  const Holding& holding = site_faces.holding(segment);
  const Segment input = diagram.input(holding.input);
  const bool is_left = cross(input.to - input.from, middle - edge.origin()) > 0;
  const Face side = faces.side(segment, is_left != holding.is_reversed ? Side::left : Side::right);
  const Label own = side.label(side.strip_at(middle));
  const Holding& end = site_faces.holding(point);
  const Label other = end.holder == Holder::wedge && end.input != no_input
                          ? faces.angle(point, end.span, true).label(0)
                          : own;
  return {is_segment_left ? own : other, is_segment_left ? other : own, holding.input};
}

std::vector<SharedBoundary> join_shared_boundaries(const Boundaries& boundaries,
                                                   const SourceOf& source_of,
                                                   const Surface* surface) {
  std::vector<Stage> stages;
  for (const Boundary& boundary : boundaries.list()) {
    if (boundary.left == outside || boundary.right == outside) continue;
    const Point from = boundary.line().front();
    const Point to = boundary.line().back();
    stages.push_back(boundary.left < boundary.right
                         ? Stage{boundary.left, boundary.right, from, to, &boundary}
                         : Stage{boundary.right, boundary.left, to, from, &boundary});
  }
  tbb::parallel_sort(stages.begin(), stages.end(), [](const Stage& a, const Stage& b) {
    return std::tie(a.left, a.right, a.from.x, a.from.y) <
           std::tie(b.left, b.right, b.from.x, b.from.y);
  });
  const auto is_same_pair = [&](std::size_t a, std::size_t b) {
    return stages[a].left == stages[b].left && stages[a].right == stages[b].right;
  };
  FrontierLists lists;
  tbb::parallel_for(Indices(0, stages.size(), 256), [&](const Indices& range) {
    std::vector<SharedBoundary>& list = lists.local();
    for (std::size_t begin = range.begin(); begin < range.end(); ++begin) {
      if (begin > 0 && is_same_pair(begin - 1, begin)) continue;
      check_cancel();
      std::size_t end = begin + 1;
      while (end < stages.size() && is_same_pair(begin, end)) ++end;
      join_stages(source_of, surface, std::span(stages).subspan(begin, end - begin), list);
    }
  });
  return sorted_frontiers(lists);
}

std::vector<SharedBoundary> draw_all_edges(const SiteFaces& site_faces, const Labelling& labelling,
                                           const DistanceBands& bands, const Region* region,
                                           const TileOwnership* ownership) {
  const Diagram& diagram = site_faces.diagram();
  FrontierLists lists;
  if (const Surface* surface = bands.surface()) {
    std::vector<DrawnEdge> edges = surface->draw_edges(site_faces, labelling, bands, ownership);
    tbb::parallel_for(std::size_t{0}, edges.size(), [&](std::size_t i) {
      auto& [line, left, right, source] = edges[i];
      add_edge(line, {left, right, source}, diagram, region, surface, lists.local());
    });
    return sorted_frontiers(lists);
  }
  const Faces faces(site_faces, labelling);
  if (bands.may_run_away()) {
    check_vertex_count(diagram.edge_count(), diagram.site_count(), [&](std::size_t i) {
      const EdgeId id{static_cast<std::uint32_t>(i)};
      std::vector<Station> stations;
      Path scratch;
      if (diagram.left_site(id) < diagram.right_site(id) && diagram.has_length(id)) {
        bands.trace(Edge(diagram, id), stations, scratch);
      }
      return stations.size();
    });
  }
  tbb::parallel_for(Indices(0, diagram.edge_count(), 1024), [&](const Indices& range) {
    std::vector<SharedBoundary>& list = lists.local();
    std::vector<Station> stations;
    Path scratch;
    Polyline line;
    for (std::size_t i = range.begin(); i < range.end(); ++i) {
      if (i % 256 == 0) check_cancel();
      const EdgeId id{static_cast<std::uint32_t>(i)};
      const SiteId left = diagram.left_site(id);
      const SiteId right = diagram.right_site(id);
      if (left > right || !diagram.has_length(id)) continue;
      if (ownership != nullptr && !ownership->holds_edge(left, right)) continue;
      const Edge edge(diagram, id, site_faces.circle(diagram.start(id)),
                      site_faces.circle(diagram.end(id)));
      bands.trace(edge, stations, scratch);
      line.clear();
      for (const Station& station : stations) {
        if (line.empty() || station.point != line.back()) line.push_back(station.point);
      }
      if (line.size() < 2) continue;
      const Point middle = (line[(line.size() - 1) / 2] + line[line.size() / 2]) * 0.5;
      add_edge(line, owners_of(site_faces, faces, edge, middle), diagram, region, nullptr, list);
    }
  });
  return sorted_frontiers(lists);
}

}  // namespace svd::detail::coverage
