// An area to clip to: a box, or any polygons. Const functions may be called from many threads.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/box_tree.hpp"
#include "svd/geometry.hpp"
#include "svd/polygon.hpp"

namespace svd::detail {

namespace coverage {
class Boundaries;
}

// They may be invalid, and may touch or overlap.
MultiPolygon union_of_any(const MultiPolygon& polygons);

// A part of one side of a region, which has a zone on its left so many times.
struct RimPart {
  Segment side;
  Segment part;
  std::uint32_t zone = 0;
  int times = 1;
};

// Every decision is exact. Ties are settled as if the region had moved right by next to nothing,
// and up by far less.
class Region {
 public:
  explicit Region(const Box& box);
  // They may be invalid, and may touch or overlap: the region is their union.
  explicit Region(const MultiPolygon& polygons);

  [[nodiscard]] bool is_empty() const { return sides_.empty(); }
  [[nodiscard]] const Box& bounds() const { return bounds_; }

  // The parts of a line that lie in it, in order.
  [[nodiscard]] std::vector<Polyline> clip(std::span<const Point> line) const;

  // Drops what is not in it, and closes each zone along its boundary. If only some zones have all
  // their boundaries there, `is_closed` marks those, and the rest are left open.
  // With `rim`, what would close the zones goes there instead.
  void clip(coverage::Boundaries& boundaries, const std::vector<bool>& is_closed = {},
            std::vector<RimPart>* rim = nullptr) const;

 private:
  struct Crossing;
  class Clipper;

  void add_ring(const Ring& ring, bool is_hole);
  [[nodiscard]] bool contains(Point point) const;
  [[nodiscard]] bool is_clear_of(std::span<const Point> line) const;
  void find_crossings(const Segment& segment, std::vector<Crossing>& crossings) const;

  // Calls `take(points, depth)` for each part of a line between crossings, and `cross` for each
  // crossing. Depth is 1 inside and 0 outside, or other where rounding swaps two crossings.
  template <typename Take, typename Cross>
  void split(std::span<const Point> line, const Take& take, const Cross& cross) const;

  std::vector<Segment> sides_;  // Ring after ring, with the region on their left.
  std::vector<std::uint32_t> ring_begins_;
  BoxTree tree_;
  Box bounds_;
  bool is_box_ = false;
};

}  // namespace svd::detail
