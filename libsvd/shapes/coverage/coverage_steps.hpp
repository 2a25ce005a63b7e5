// The steps of Coverage that depend on the bounds of all the inputs, for a tile that holds only
// some.
#pragma once

#include <vector>

#include "shapes/boundaries/boundaries.hpp"
#include "shapes/coverage/coverage.hpp"
#include "shapes/coverage/distance_bands.hpp"

namespace svd::detail {

coverage::DistanceBands bands_for(const Box& bounds, const CoverageOptions& options,
                                  std::vector<double> breaks);

// Before any clipping. Their zones are those of `bands`.
coverage::Boundaries unclipped_boundaries(const coverage::SiteFaces& site_faces,
                                          const Labelling& labelling,
                                          const coverage::DistanceBands& bands,
                                          const CoverageOptions& options,
                                          coverage::Joining joining = coverage::Joining::none);

// `is_closed` is as for Region::clip.
void clip_boundaries(coverage::Boundaries& boundaries, const Box& bounds, const Region* region,
                     const std::vector<bool>& is_closed = {});

// Repairs them, after CoverageOptions::to_output. Each area's label is its zone.
std::vector<Area> finished_areas(coverage::Boundaries& boundaries, const CoverageOptions& options);

}  // namespace svd::detail
