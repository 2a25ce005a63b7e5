// How the lines of one junction are drawn, given only where they arrive and the room between.
#pragma once

#include <optional>
#include <vector>

#include "shapes/centerline/gates.hpp"

namespace svd::detail::axes {

struct JunctionPlan {
  // From a node to one gate.
  struct Spoke {
    std::size_t node = 0;
    Path path;
  };

  std::vector<Spoke> spokes;  // For each gate.
  std::vector<Path> links{};  // From each node to the next.
};

// How much a plan may depart from the gates' headings.
enum class Fit : std::uint8_t {
  close,  // The roads must fit, as they do where they were built so.
  loose,  // The lines need only stay inside, as at the confluence of two rivers.
};

// In this order, it tries: a straight road with others running into it; straight roads that point
// at one place; and a road that bends. `middle` is a point of the junction's medial axis.
std::optional<JunctionPlan> plan_junction(const std::vector<Gate>& gates, const Circle& middle,
                                          Fit fit, const BoundaryIndex& boundary);

// Straight lines from one node to every gate.
JunctionPlan star_at(Point node, const std::vector<Gate>& gates);

}  // namespace svd::detail::axes
