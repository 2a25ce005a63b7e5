#include "shapes/medial_axis/boundary_index.hpp"

#include <cmath>
#include <tuple>

#include "base/segment_intersection.hpp"
#include "base/vector2.hpp"

namespace svd::detail::axes {
BoundaryIndex::BoundaryIndex(const Outline& outline)
    : outline_(&outline), tree_(outline.segments()) {}

std::vector<BoundaryIndex::Crossing> BoundaryIndex::crossings(const Segment& line) const {
  std::vector<Crossing> found;
  tree_.visit_intersecting(box_of(line.from, line.to), [&](std::size_t i) {
    const Segment& side = outline_->segments()[i];
    const Intersection kind = intersection_of(line, side);
    if (kind == Intersection::disjoint || kind == Intersection::overlap) return;
    const double before = std::abs(signed_distance(side, line.from));
    const double after = std::abs(signed_distance(side, line.to));
    found.push_back({before > 0 ? before / (before + after) : 0, i});
  });
  std::sort(found.begin(), found.end(), [](const Crossing& a, const Crossing& b) {
    return std::tie(a.fraction, a.segment) < std::tie(b.fraction, b.segment);
  });
  return found;
}

bool BoundaryIndex::blocks(const Segment& line) const {
  bool is_blocked = false;
  tree_.visit_intersecting(box_of(line.from, line.to), [&](std::size_t i) {
    const Segment& side = outline_->segments()[i];
    const Intersection kind = intersection_of(line, side);
    is_blocked =
        is_blocked || kind == Intersection::cross ||
        (kind == Intersection::touch && !lies_on(line.from, side) && !lies_on(line.to, side));
  });
  return is_blocked;
}

}  // namespace svd::detail::axes
