// The one path through a set of centre lines that best stands for the polygon, as for a label.
#pragma once

#include "shapes/medial_axis/axis.hpp"

namespace svd::detail::axes {

// How well a line stands for its polygon. It is the length times the mean width, so a river wins
// over a longer brook.
double prominence(const Path& path);

// The most prominent path from end to end, which takes the wider and shorter way round an island,
// and would rather go straight on at a fork. A lone loop stays whole.
Axis main_line(const Axis& axis);

}  // namespace svd::detail::axes
