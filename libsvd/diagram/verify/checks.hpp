// The parts of the verifier. Each throws a Fault, and relies on those before it having passed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>

#include "diagram/graph/graph.hpp"
#include "diagram/verify/verifier.hpp"

namespace svd::detail::verify {

struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void require(bool holds, const char* noun, std::size_t number, const char* complaint) {
  if (!holds) throw Fault(std::string(noun) + " " + std::to_string(number) + " " + complaint);
}

// The graph is a triangulated sphere, in which each site has one cell.
void check_topology(const Graph& graph);

// The sites are what the inputs make when they are split where they intersect.
void check_sites(const Graph& graph, int threads);

// The vertex has a circle, that circle is empty, and its edges run the right way.
void check_vertex(const Graph& graph, TriangleId id, const ClaimedCircle& claimed_circle);

// The hull goes round once.
void check_hull(const Graph& graph);

}  // namespace svd::detail::verify
