// The one path through a set of centre lines that best stands for the polygon, as for a label.
#pragma once

#include <span>

#include "shapes/medial_axis/axis.hpp"

namespace svd::detail::axes {

// How well a line stands for its polygon. It is the length times the mean width, so a river wins
// over a longer brook.
double prominence(const Path& path);

struct MainLine {
  Axis axis;
  bool is_approximate = false;  // There were too many loops to try every route.
};

// The route between two points is the one with the least length in local widths, which takes the
// wider and shorter way round an island. Its merit is its prominence, less a cost for each turn at
// a junction. This gives the route with the most merit, of all those
//  - between two ends, where the middle of a branch on a loop is an end too;
//  - from such a middle round to itself, if that loop is six times as long as it is wide,
//    unless wider lines lead into it and out of it.
// With `starts` or `ends`, it runs from one of the first and to one of the second.
// The axis must be connected. The result has one branch.
MainLine main_line(const Axis& axis, std::span<const Node> starts = {},
                   std::span<const Node> ends = {});

}  // namespace svd::detail::axes
