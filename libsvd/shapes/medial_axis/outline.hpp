// The rings of valid polygons as segments, each with the inside on its left.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "svd/polygon.hpp"

namespace svd::detail::axes {

class Outline {
 public:
  // Rings may run either way and repeat points. Where each starts makes no difference.
  explicit Outline(std::span<const Polygon> polygons);
  explicit Outline(const Polygon& polygon) : Outline({&polygon, 1}) {}

  [[nodiscard]] const std::vector<Segment>& segments() const { return segments_; }

  // Round the segment's ring.
  [[nodiscard]] std::size_t next(std::size_t segment) const;
  [[nodiscard]] std::size_t previous(std::size_t segment) const;

  // Rings are numbered in the order given, so a polygon's shell is 0.
  [[nodiscard]] std::size_t ring_count() const { return ring_starts_.size() - 1; }
  [[nodiscard]] std::size_t ring_of(std::size_t segment) const;
  [[nodiscard]] std::size_t first_of(std::size_t ring) const { return ring_starts_[ring]; }
  [[nodiscard]] std::span<const Segment> ring(std::size_t ring) const {
    return std::span(segments_).subspan(first_of(ring), first_of(ring + 1) - first_of(ring));
  }

 private:
  void add_ring(Ring ring, bool is_shell);

  std::vector<Segment> segments_;
  std::vector<std::size_t> ring_starts_{0};  // And the end of the last ring.
};

}  // namespace svd::detail::axes
