#include "shapes/medial_axis/outline.hpp"

#include <algorithm>

#include "shapes/polygon/rings.hpp"

namespace svd::detail::axes {

Outline::Outline(std::span<const Polygon> polygons) {
  for (const Polygon& polygon : polygons) {
    add_ring(polygon.shell, true);
    for (const Ring& hole : polygon.holes) add_ring(hole, false);
  }
}

void Outline::add_ring(Ring ring, bool is_shell) {
  ring = canonical_ring(std::move(ring), is_shell);
  if (ring.empty()) return;
  for (std::size_t i = 1; i < ring.size(); ++i) segments_.push_back({ring[i - 1], ring[i]});
  ring_starts_.push_back(segments_.size());
}

std::size_t Outline::ring_of(std::size_t segment) const {
  const auto end = std::upper_bound(ring_starts_.begin(), ring_starts_.end(), segment);
  return static_cast<std::size_t>(end - ring_starts_.begin()) - 1;
}

std::size_t Outline::next(std::size_t segment) const {
  const auto end = std::upper_bound(ring_starts_.begin(), ring_starts_.end(), segment);
  return segment + 1 == *end ? *(end - 1) : segment + 1;
}

std::size_t Outline::previous(std::size_t segment) const {
  const auto end = std::upper_bound(ring_starts_.begin(), ring_starts_.end(), segment);
  return (segment == *(end - 1) ? *end : segment) - 1;
}

}  // namespace svd::detail::axes
