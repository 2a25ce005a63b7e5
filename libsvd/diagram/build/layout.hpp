// The first step of a bulk build: turning inputs into site records, in the order of a Hilbert
// curve.
#pragma once

#include <vector>

#include "diagram/graph/graph.hpp"

namespace svd::detail {

// An input with the same two ends as a lower one.
struct Repeat {
  SiteRef from;
  SiteRef to;
  InputId input;
  std::uint32_t site;  // The index of the lower one's site, as laid out.
};

// Writes a record for each distinct end of the graph's inputs, each followed by the distinct
// segments that start there along the curve. So a range of indices is a region of the plane.
// Sites 1 and 2 are points. None is linked into the graph yet.
std::vector<Repeat> lay_out_sites(Graph& graph, int threads);

}  // namespace svd::detail
