// The steps of Ground that depend on the bounds of all the inputs, for a tile that holds only some.
#pragma once

#include <vector>

#include "shapes/cover/borders.hpp"
#include "shapes/cover/levels.hpp"
#include "shapes/ground.hpp"

namespace svd::detail {

cover::Levels levels_for(const Box& bounds, const GroundOptions& options,
                         std::vector<double> breaks);

// `is_closed` is as for Region::clip.
void clip_borders(cover::Borders& borders, const Box& bounds, const Region* region,
                  const std::vector<bool>& is_closed = {});

}  // namespace svd::detail
