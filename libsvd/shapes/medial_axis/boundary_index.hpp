// An outline with an index, to ask what lies near it and where a line intersects it.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "base/box_tree.hpp"
#include "shapes/medial_axis/outline.hpp"
#include "svd/edge.hpp"

namespace svd::detail::axes {

class BoundaryIndex {
 public:
  struct Crossing {
    double fraction = 0;  // Of the way along the line.
    std::size_t segment = 0;
  };

  struct Foot {
    Point point;
    std::size_t segment = 0;
  };
  using SegmentTest = std::function<bool(std::size_t segment)>;

  explicit BoundaryIndex(Outline outline)
      : outline_(std::move(outline)), tree_(outline_.segments()) {}

  [[nodiscard]] const Outline& outline() const { return outline_; }

  // Where a line crosses or touches segments that do not run along it, nearest first.
  [[nodiscard]] std::vector<Crossing> crossings(const Segment& line) const;

  // Whether a line does so anywhere but at its own ends. The answer is exact.
  [[nodiscard]] bool blocks(const Segment& line) const;
  [[nodiscard]] bool blocks_path(const Path& path) const;

  // Whether a point is inside. One on the boundary may count either way.
  [[nodiscard]] bool holds(Point point) const;

  // The nearest point of the boundary, or of the segments that `counts`. There must be one.
  [[nodiscard]] Foot nearest(Point point, const SegmentTest& counts = {}) const;

  // Whether no segment comes within `margin` of a line.
  [[nodiscard]] bool is_clear(const Segment& line, double margin) const;

  // A disc of this radius that none of the segments that `counts` enters, and that `suits`. Its
  // centre is at a point, or `offset` from it. This measures the local width before there is an
  // axis.
  [[nodiscard]] std::optional<Circle> room_at(Point point, double offset, double radius,
                                              const SegmentTest& counts,
                                              const std::function<bool(Point)>& suits = {}) const;

 private:
  Outline outline_;
  BoxTree tree_;
};

}  // namespace svd::detail::axes
