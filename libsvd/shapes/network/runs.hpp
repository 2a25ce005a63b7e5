// Turns the runs that a search reached into claims on the earth, and into lines.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "shapes/coverage/labelling.hpp"
#include "shapes/network/dijkstra.hpp"
#include "svd/polygon.hpp"

namespace svd::detail::network {

// Each run of a road that gives access gives its area to `label_of` it, which may be
// `no_label`. `inputs` holds each such road's id in the diagram.
Labelling labelling_of(std::span<const Run> runs, std::span<const Road> roads,
                       std::span<const InputId> inputs,
                       const std::function<Label(const Run&)>& label_of);

struct Reached {
  std::uint32_t facility = 0;
  double cost = 0;
};

// The facility that reaches a place, and at what cost. Nothing if no run holds it.
std::optional<Reached> reached_at(std::span<const Run> runs, RoadPlace place);

// Runs that follow on from one another, in one facility's one band.
struct Trail {
  RoadId road = 0;  // One of those that it lies on.
  std::uint32_t facility = 0;
  Polyline points;  // From the cheaper end.
  double least_cost = 0;
  double greatest_cost = 0;
};

// A trail passes from one road to the next only where `continues(next)`.
std::vector<Trail> trails_of(std::span<const Run> runs, std::span<const Road> roads,
                             const std::function<bool(RoadId)>& continues);

}  // namespace svd::detail::network
