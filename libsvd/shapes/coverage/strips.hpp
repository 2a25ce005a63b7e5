// Draws the boundaries between zones, face by face.
//
// Each strip of a face is a closed figure: out from the site along a spoke, along Voronoi edges,
// back along a spoke, and along the site. Levels split it into bands. Whatever rounding decides
// about where a cut or band crosses an edge, both sides of the edge decide the same, so the law of
// boundaries.hpp holds. A line with one zone on both sides is never computed.
#pragma once

#include "shapes/boundaries/boundaries.hpp"
#include "shapes/coverage/distance_bands.hpp"
#include "shapes/coverage/labelling.hpp"
#include "shapes/coverage/site_faces.hpp"
#include "shapes/coverage/tile_ownership.hpp"

namespace svd::detail::coverage {

// With a share, every input must be labelled.
Boundaries draw_boundaries(const SiteFaces& site_faces, const Labelling& labelling,
                           const DistanceBands& bands, const TileOwnership* ownership = nullptr,
                           Joining joining = Joining::none);

}  // namespace svd::detail::coverage
