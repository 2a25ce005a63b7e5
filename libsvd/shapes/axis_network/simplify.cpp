#include "shapes/axis_network/simplify.hpp"

#include <algorithm>
#include <vector>

#include "base/vector2.hpp"
#include "shapes/medial_axis/branch_crossings.hpp"

namespace svd::detail::axes {
namespace {

// Douglas and Peucker's method. A chord must also pass through every circle that it replaces, so
// that no island lies between it and the old line.
Path thinned(const Path& path, const BoundaryIndex& boundary, double tolerance) {
  Path kept{path.front()};
  std::size_t from = 0;
  std::vector<std::size_t> targets{path.size() - 1};
  while (!targets.empty()) {
    const std::size_t to = targets.back();
    const Segment chord{path[from].center, path[to].center};
    std::size_t farthest = to;
    double greatest = -1;
    bool fits = chord.from != chord.to;
    for (std::size_t i = from + 1; i < to; ++i) {
      const double gap = distance(path[i].center, nearest_point(chord, path[i].center));
      fits = fits && gap <= std::min(tolerance, path[i].radius);
      if (gap <= greatest) continue;
      farthest = i;
      greatest = gap;
    }
    if (farthest == to || (fits && !boundary.blocks(chord))) {
      kept.push_back(path[to]);
      from = to;
      targets.pop_back();
    } else {
      targets.push_back(farthest);
    }
  }
  return kept;
}

}  // namespace

Axis with_fewer_points(const Axis& axis, const BoundaryIndex& boundary, double tolerance) {
  Axis result = axis;
  for (auto& [nodes, path] : result.branches) {
    Path fewer = thinned(path, boundary, tolerance);
    if (nodes[0] != nodes[1] || fewer.size() > 3) path = std::move(fewer);
  }
  undo_crossings(result, axis);
  return result;
}

}  // namespace svd::detail::axes
