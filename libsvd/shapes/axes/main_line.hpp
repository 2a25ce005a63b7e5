// The one path through a set of centre lines that best stands for the polygon, as for a label.
#pragma once

#include "shapes/axes/axis.hpp"

namespace svd::detail::axes {

// How well a line stands for its polygon. Length counts fully, and width by its square root, so a
// river wins over a somewhat longer brook.
double prominence(const Path& path);

// The most prominent path from end to end, which takes the wider and shorter way round an island.
// A lone loop stays whole.
Axis main_line(const Axis& axis);

}  // namespace svd::detail::axes
