// A static binary tree over boxes, searched with any test that holds for a box's parts.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "diagram/plane.hpp"
#include "svd/geometry.hpp"

namespace svd::detail::raster {

// From the point of `box` nearest to `point`, to `point`.
inline Point offset_from(const Box& box, Point point) {
  return point - Point{std::max(box.min.x, std::min(point.x, box.max.x)),
                       std::max(box.min.y, std::min(point.y, box.max.y))};
}

class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(std::span<const Box> items);

  [[nodiscard]] bool is_empty() const { return nodes_.empty(); }

  // Calls `visit(item)` for each item whose box passes `may_matter(box)`, as do those round it.
  template <typename Test, typename Visit>
  void search(const Test& may_matter, const Visit& visit) const {
    for (std::size_t at = 0; at < nodes_.size();) {
      const Node& node = nodes_[at];
      if (!may_matter(node.box)) {
        at += node.size;
        continue;
      }
      if (node.size == 1) visit(node.item);
      ++at;
    }
  }

  // Calls `visit(item)`, which returns the least squared distance found so far, for each item that
  // could be nearer than that to `point`.
  template <typename Visit>
  void search_near(Point point, const Visit& visit) const {
    const auto square_to = [&](std::size_t at) {
      const Point offset = offset_from(nodes_[at].box, point);
      return dot(offset, offset);
    };
    double least = std::numeric_limits<double>::infinity();
    std::array<std::size_t, 64> pending{};
    for (std::size_t count = is_empty() ? 0 : 1; count > 0;) {
      const std::size_t at = pending[--count];
      if (square_to(at) >= least) continue;
      if (nodes_[at].size == 1) {
        least = visit(nodes_[at].item);
        continue;
      }
      const std::size_t first = at + 1;
      const std::size_t second = first + nodes_[first].size;
      const bool is_first_nearer = square_to(first) < square_to(second);
      pending[count++] = is_first_nearer ? second : first;
      pending[count++] = is_first_nearer ? first : second;
    }
  }

 private:
  // In preorder: a node's first child follows it, and its second follows the first's subtree.
  struct Node {
    Box box;
    std::uint32_t size = 1;  // Of the subtree.
    std::uint32_t item = 0;  // For a leaf.
  };

  struct Entry {
    Point middle;
    std::uint32_t item = 0;
  };

  void build(std::size_t at, std::span<Entry> entries, std::span<const Box> items);

  std::vector<Node> nodes_;
};

}  // namespace svd::detail::raster
