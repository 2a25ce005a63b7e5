#include "shapes/network/runs.hpp"

#include <algorithm>
#include <utility>

namespace svd::detail::network {
namespace {

bool follows_on(const Run& before, const Run& run, std::span<const Road> roads,
                const std::function<bool(RoadId)>& continues) {
  const bool touches = run.road == before.road
                           ? run.start == before.end
                           : run.road == before.road + 1 && continues(run.road) && run.start == 0 &&
                                 before.end == roads[before.road].length();
  return touches && run.facility == before.facility && run.band == before.band &&
         run.start_cost == before.end_cost;
}

// The runs follow on, and do not both rise and fall.
Trail trail_of(std::span<const Run> runs, std::span<const Road> roads) {
  const Run& first = runs.front();
  Trail trail{first.road,
              first.facility,
              {point_along(roads[first.road], first.start)},
              first.start_cost,
              runs.back().end_cost};
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (i + 1 < runs.size() && runs[i + 1].road == runs[i].road) continue;
    const Point end = point_along(roads[runs[i].road], runs[i].end);
    if (end != trail.points.back()) trail.points.push_back(end);
  }
  if (trail.least_cost > trail.greatest_cost) {
    std::swap(trail.least_cost, trail.greatest_cost);
    std::ranges::reverse(trail.points);
  }
  return trail;
}

}  // namespace

Labelling labelling_of(std::span<const Run> runs, std::span<const Road> roads,
                       std::span<const InputId> inputs,
                       const std::function<Label(const Run&)>& label_of) {
  Labelling labelling;
  for (std::size_t next = 0; next < runs.size();) {
    const RoadId road = runs[next].road;
    bool is_labelled = false;
    double labelled_to = 0;
    for (; next < runs.size() && runs[next].road == road; ++next) {
      const Run& run = runs[next];
      const Label label = roads[road].gives_access ? label_of(run) : no_label;
      if (label == no_label) continue;
      if (labelled_to < run.start) labelling.add(inputs[road], labelled_to, no_label);
      labelling.add(inputs[road], run.start, label);
      is_labelled = true;
      labelled_to = run.end;
    }
    if (is_labelled && labelled_to < roads[road].length()) {
      labelling.add(inputs[road], labelled_to, no_label);
    }
  }
  return labelling;
}

std::optional<Reached> reached_at(std::span<const Run> runs, RoadPlace place) {
  std::optional<Reached> best;
  for (const Run& run : std::ranges::equal_range(runs, place.road, {}, &Run::road)) {
    if (place.along < run.start || place.along > run.end) continue;
    const double fraction =
        run.end > run.start ? (place.along - run.start) / (run.end - run.start) : 0;
    const Reached own{run.facility, std::lerp(run.start_cost, run.end_cost, fraction)};
    if (!best || std::pair(own.cost, own.facility) < std::pair(best->cost, best->facility))
      best = own;
  }
  return best;
}

std::vector<Trail> trails_of(std::span<const Run> runs, std::span<const Road> roads,
                             const std::function<bool(RoadId)>& continues) {
  std::vector<Trail> trails;
  for (std::size_t begin = 0, end = 0; begin < runs.size(); begin = end) {
    bool rises = false;
    bool falls = false;
    for (; end < runs.size(); ++end) {
      const Run& run = runs[end];
      rises = rises || run.end_cost > run.start_cost;
      falls = falls || run.end_cost < run.start_cost;
      if (end == begin) continue;
      if ((rises && falls) || !follows_on(runs[end - 1], run, roads, continues)) break;
    }
    Trail trail = trail_of(runs.subspan(begin, end - begin), roads);
    if (trail.points.size() > 1) trails.push_back(std::move(trail));
  }
  return trails;
}

}  // namespace svd::detail::network
