// A static binary tree over boxes.
//
//   const BoxTree tree(boxes);
//   tree.visit_intersecting(window, [&](std::uint32_t item) { draw(things[item]); });
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "base/box.hpp"

namespace svd::detail {

// An *item* is the index of a box, which must not be empty. Items are visited in an order that
// depends on the boxes alone. Const functions may be called from many threads.
class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(std::span<const Box> boxes) { assign(boxes); }
  // Of the segments' boxes.
  explicit BoxTree(std::span<const Segment> segments);

  // Starts again, in the memory that it already has.
  void assign(std::span<const Box> boxes);

  [[nodiscard]] bool is_empty() const { return entries_.empty(); }

  // Calls `visit(item)` for each box that passes `may_matter(box)`, as must any box round it.
  template <typename Test, typename Visit>
  void search(const Test& may_matter, const Visit& visit) const {
    if (!is_empty()) search_below(root, may_matter, visit);
  }

  template <typename Visit>
  void visit_intersecting(const Box& window, const Visit& visit) const {
    search([&](const Box& box) { return intersects(box, window); }, visit);
  }

  // Calls `visit(item, other)` once for each two boxes that intersect.
  template <typename Visit>
  void visit_pairs(const Visit& visit) const {
    for (std::size_t at = root; at < nodes_.size(); ++at) {
      if (!is_leaf(at)) {
        visit_pairs_between(2 * at, 2 * at + 1, visit);
        continue;
      }
      const std::span<const Entry> entries = entries_of(at);
      for (std::size_t i = 0; i < entries.size(); ++i) {
        visit_pairs_with(entries[i], entries.subspan(i + 1), visit);
      }
    }
  }

  // Calls `visit(item)`, which returns the least squared distance found so far, for each box that
  // is nearer than that to `point`.
  template <typename Visit>
  void search_near(Point point, const Visit& visit) const {
    search_nearest(
        [point](const Box& box) {
          return squared_distance({point, point}, box);
        },
        visit);
  }

  // The same by any measure that no box has less of than one round it, starting from `least`.
  template <typename Measure, typename Visit>
  void search_nearest(const Measure& square_to, const Visit& visit, double least = infinity) const {
    std::array<std::size_t, std::numeric_limits<std::uint32_t>::digits> pending{root};
    for (std::size_t count = is_empty() ? 0 : 1; count > 0;) {
      const std::size_t at = pending[--count];
      if (square_to(nodes_[at].box) >= least) continue;
      if (is_leaf(at)) {
        for (const Entry& entry : entries_of(at)) {
          if (square_to(entry.box) < least) least = visit(entry.item);
        }
        continue;
      }
      const bool is_first_nearer =
          square_to(nodes_[2 * at].box) < square_to(nodes_[2 * at + 1].box);
      pending[count++] = 2 * at + (is_first_nearer ? 1 : 0);
      pending[count++] = 2 * at + (is_first_nearer ? 0 : 1);
    }
  }

 private:
  struct Entry {
    Box box;
    std::uint32_t item = 0;
  };

  // The children of node k are 2k and 2k + 1, and every leaf is at one depth.
  struct Node {
    Box box;
    std::uint32_t begin = 0;  // In entries_.
    std::uint32_t end = 0;
  };
  static constexpr std::size_t root = 1;

  void build();
  void build_below(std::size_t at, std::uint32_t begin, std::uint32_t end);

  [[nodiscard]] bool is_leaf(std::size_t at) const { return 2 * at >= nodes_.size(); }
  [[nodiscard]] std::span<const Entry> entries_of(std::size_t at) const {
    return std::span(entries_).subspan(nodes_[at].begin, nodes_[at].end - nodes_[at].begin);
  }

  template <typename Test, typename Visit>
  void search_below(std::size_t at, const Test& may_matter, const Visit& visit) const {
    if (!may_matter(nodes_[at].box)) return;
    if (!is_leaf(at)) {
      search_below(2 * at, may_matter, visit);
      search_below(2 * at + 1, may_matter, visit);
      return;
    }
    for (const Entry& entry : entries_of(at)) {
      if (may_matter(entry.box)) visit(entry.item);
    }
  }

  template <typename Visit>
  static void visit_pairs_with(const Entry& entry, std::span<const Entry> others,
                               const Visit& visit) {
    for (const Entry& other : others) {
      if (intersects(entry.box, other.box)) visit(entry.item, other.item);
    }
  }

  // `a` is no deeper than `b`.
  template <typename Visit>
  void visit_pairs_between(std::size_t a, std::size_t b, const Visit& visit) const {
    if (!intersects(nodes_[a].box, nodes_[b].box)) return;
    if (!is_leaf(a)) {
      visit_pairs_between(b, 2 * a, visit);
      visit_pairs_between(b, 2 * a + 1, visit);
      return;
    }
    for (const Entry& entry : entries_of(a)) {
      if (intersects(entry.box, nodes_[b].box)) visit_pairs_with(entry, entries_of(b), visit);
    }
  }

  std::vector<Entry> entries_;
  std::vector<Node> nodes_;
};

}  // namespace svd::detail
