#include "shapes/medial_axis/boundary_index.hpp"

#include <cmath>
#include <tuple>

#include "base/orientation.hpp"
#include "base/vector2.hpp"

namespace svd::detail::axes {
namespace {

// Whether the line through `line` has one point in common with `segment`.
bool cuts(const Segment& line, const Segment& segment) {
  return orientation(line.from, line.to, segment.from) !=
         orientation(line.from, line.to, segment.to);
}

}  // namespace

BoundaryIndex::BoundaryIndex(const Outline& outline)
    : outline_(&outline), tree_(outline.segments()) {}

std::vector<BoundaryIndex::Meeting> BoundaryIndex::meetings(const Segment& line) const {
  std::vector<Meeting> found;
  tree_.visit_intersecting(box_of(line.from, line.to), [&](std::size_t i) {
    const Segment& bank = outline_->segments()[i];
    if (!cuts(line, bank) || !cuts(bank, line)) return;
    const double before = std::abs(signed_distance(bank, line.from));
    const double after = std::abs(signed_distance(bank, line.to));
    found.push_back({before > 0 ? before / (before + after) : 0, i});
  });
  std::sort(found.begin(), found.end(), [](const Meeting& a, const Meeting& b) {
    return std::tie(a.share, a.segment) < std::tie(b.share, b.segment);
  });
  return found;
}

bool BoundaryIndex::block(const Segment& line) const {
  bool is_blocked = false;
  tree_.visit_intersecting(box_of(line.from, line.to), [&](std::size_t i) {
    const Segment& bank = outline_->segments()[i];
    if (cuts(line, bank) &&
        orientation(bank.from, bank.to, line.from) * orientation(bank.from, bank.to, line.to) < 0) {
      is_blocked = true;
    }
  });
  return is_blocked;
}

}  // namespace svd::detail::axes
