// The bulk build: all points, then all segments, each in a biased random order.
#pragma once

#include <cstdint>

#include "diagram/graph/graph.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {

// Builds the diagram of the inputs of a graph that has no sites yet.
DecisionCounts build_in_bulk(Graph& graph, const DiagramOptions& options);

// Its second half, for sites that are written but have no edges. They must meet only at the ends
// of segments, the first two must be points, and neighbours in number should be near each other.
void link_sites(Graph& graph, const DiagramOptions& options);

// Well-mixed bits that stand in for a random number, and are the same in every run.
constexpr std::uint32_t scrambled(std::uint32_t value) {
  std::uint64_t bits = (value + std::uint64_t{1}) * 0x9e3779b97f4a7c15;
  bits = (bits ^ bits >> 32) * 0xd6e8feb86659fd93;
  return static_cast<std::uint32_t>(bits >> 32);
}

}  // namespace svd::detail
