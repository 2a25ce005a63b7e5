// Draws the borders between zones, face by face.
//
// Each strip of a face is a closed figure: out from the site along a spoke, along Voronoi edges,
// back along a spoke, and along the site. Levels part it into bands. Whatever rounding decides
// about where a cut or level meets an edge, both sides of the edge decide the same, so the law of
// borders.hpp holds. A line with one zone on both sides is never computed.
#pragma once

#include "shapes/claims.hpp"
#include "shapes/cover/borders.hpp"
#include "shapes/cover/levels.hpp"
#include "shapes/cover/share.hpp"
#include "shapes/cover/territories.hpp"

namespace svd::detail::cover {

// With a share, every input must be claimed.
Borders draw_borders(const Territories& territories, const Claims& claims, const Levels& levels,
                     const Share* share = nullptr);

}  // namespace svd::detail::cover
