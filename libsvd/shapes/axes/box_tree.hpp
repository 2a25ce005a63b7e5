// Finds the boxes that meet a window. It groups them in the order given, so it is quick when
// neighbours in that order lie close together, as the segments of a ring do.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "svd/geometry.hpp"

namespace svd::detail::axes {

inline Box box_around(const std::vector<Point>& points) {
  Box box;
  for (const Point point : points) box.include(point);
  return box;
}

class BoxTree {
 public:
  explicit BoxTree(std::vector<Box> boxes) {
    levels_.push_back(std::move(boxes));
    while (levels_.back().size() > fan_out) {
      const std::vector<Box>& below = levels_.back();
      std::vector<Box> above((below.size() + fan_out - 1) / fan_out);
      for (std::size_t i = 0; i < below.size(); ++i) {
        above[i / fan_out].include(below[i].min);
        above[i / fan_out].include(below[i].max);
      }
      levels_.push_back(std::move(above));
    }
  }

  // Calls `visit` with the index of each, in rising order.
  template <typename Visit>
  void search(const Box& window, const Visit& visit) const {
    search_group(levels_.size() - 1, 0, window, visit);
  }

 private:
  static constexpr std::size_t fan_out = 8;

  template <typename Visit>
  void search_group(std::size_t level, std::size_t first, const Box& window,
                    const Visit& visit) const {
    const std::vector<Box>& boxes = levels_[level];
    for (std::size_t i = first; i < std::min(first + fan_out, boxes.size()); ++i) {
      if (boxes[i].min.x > window.max.x || boxes[i].max.x < window.min.x ||
          boxes[i].min.y > window.max.y || boxes[i].max.y < window.min.y) {
        continue;
      }
      if (level == 0) {
        visit(i);
      } else {
        search_group(level - 1, i * fan_out, window, visit);
      }
    }
  }

  std::vector<std::vector<Box>> levels_;
};

}  // namespace svd::detail::axes
