// An outline with an index, to ask where a line meets it.
#pragma once

#include <cstddef>
#include <vector>

#include "base/box_tree.hpp"
#include "shapes/medial_axis/outline.hpp"

namespace svd::detail::axes {

class BoundaryIndex {
 public:
  struct Crossing {
    double fraction = 0;  // Of the way along the line.
    std::size_t segment = 0;
  };

  // The outline must outlive this.
  explicit BoundaryIndex(const Outline& outline);

  [[nodiscard]] const Outline& outline() const { return *outline_; }

  // Where a line crosses or touches segments that do not run along it, nearest first.
  [[nodiscard]] std::vector<Crossing> crossings(const Segment& line) const;

  // Whether a line does so anywhere but at its own ends. The answer is exact.
  [[nodiscard]] bool blocks(const Segment& line) const;

 private:
  const Outline* outline_;
  BoxTree tree_;
};

}  // namespace svd::detail::axes
