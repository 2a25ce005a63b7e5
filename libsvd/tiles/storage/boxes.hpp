// Arithmetic on boxes, and a set of them to test against.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "base/box_tree.hpp"
#include "svd/geometry.hpp"

namespace svd::detail::tiles {

inline constexpr Box everywhere{{-2 * max_coordinate, -2 * max_coordinate},
                                {2 * max_coordinate, 2 * max_coordinate}};

// Hundreds of times the rounding error of a few operations on numbers of this size. It only ever
// makes a tile load more, and decides nothing about the result.
inline double slack_for(double size) { return 0x1p-44 * size + 1e-300; }

inline double size_of(Point point) { return std::abs(point.x) + std::abs(point.y); }
inline double size_of(const Box& box) { return size_of(box.min) + size_of(box.max); }

// Calls `visit` with boxes no longer than about `step`, which together hold the segment.
template <typename Visit>
void visit_pieces(const Segment& segment, double step, const Visit& visit) {
  const Box box = box_of(segment);
  const double longer = std::max(box.width(), box.height());
  if (longer <= step) {
    visit(box);
    return;
  }
  const auto count = static_cast<std::size_t>(std::ceil(longer / step));
  const Point stride = (segment.to - segment.from) * (1 / static_cast<double>(count));
  for (std::size_t i = 0; i < count; ++i) {
    const Point from = segment.from + stride * static_cast<double>(i);
    visit(common_part(box, grown(box_of({from, from + stride}), slack_for(size_of(box)))));
  }
}

class BoxSet {
 public:
  explicit BoxSet(std::span<const Box> boxes) : tree_(boxes) {}

  [[nodiscard]] bool intersects(const Box& box) const {
    bool is_met = false;
    tree_.search([&](const Box& node) { return !is_met && detail::intersects(node, box); },
                 [&](std::uint32_t) { is_met = true; });
    return is_met;
  }

 private:
  BoxTree tree_;
};

}  // namespace svd::detail::tiles
