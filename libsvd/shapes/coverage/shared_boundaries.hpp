// Boundaries as lines in their own right.
#pragma once

#include <functional>
#include <vector>

#include "shapes/boundaries/boundaries.hpp"
#include "shapes/coverage/coverage.hpp"
#include "shapes/coverage/distance_bands.hpp"
#include "shapes/coverage/faces.hpp"
#include "shapes/coverage/tile_ownership.hpp"

namespace svd::detail::coverage {

// The input that a boundary names as its source.
using SourceOf = std::function<Segment(InputId)>;

// Joins the boundaries between each two zones, the outside apart, into lines as long as they go.
std::vector<SharedBoundary> join_shared_boundaries(const Boundaries& boundaries,
                                                   const SourceOf& source_of,
                                                   const Surface* surface);

struct EdgeOwners {
  Label left = no_label;
  Label right = no_label;
  InputId source = no_input;
};

// An edge through several strips goes with the one that `middle` lies in.
EdgeOwners owners_of(const SiteFaces& site_faces, const Faces& faces, const Edge& edge,
                     Point middle);

// Every edge that has length, within the last level and the region if there is one.
std::vector<SharedBoundary> draw_all_edges(const SiteFaces& site_faces, const Labelling& labelling,
                                           const DistanceBands& bands, const Region* region,
                                           const TileOwnership* ownership = nullptr);

}  // namespace svd::detail::coverage
