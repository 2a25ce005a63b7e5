// A static tree of boxes, for finding those that meet a box or each other.
#pragma once

#include <cstdint>
#include <vector>

#include "svd/geometry.hpp"

namespace svd::detail::cover {

inline bool do_meet(const Box& a, const Box& b) {
  return a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.y <= b.max.y && b.min.y <= a.max.y;
}

inline Box box_of(Point a, Point b) {
  return {{std::min(a.x, b.x), std::min(a.y, b.y)}, {std::max(a.x, b.x), std::max(a.y, b.y)}};
}

// What a ray from the point to the left can meet.
inline Box leftward_ray(Point point) {
  return {{-std::numeric_limits<double>::infinity(), point.y}, point};
}

class BoxTree {
 public:
  void clear() { items_.clear(); }
  // Boxes are numbered from 0 as they are added. Call build() after the last.
  void add(const Box& box) { items_.push_back({box, static_cast<std::uint32_t>(items_.size())}); }
  void build();

  template <typename Visit>
  void visit_meeting(const Box& box, const Visit& visit) const {
    visit_meeting(nodes_.front(), box, visit);
  }

  // Each pair of different boxes that meet, once.
  template <typename Visit>
  void visit_pairs(const Visit& visit) const {
    for (const Node& node : nodes_) {
      if (node.children != 0) {
        visit_pairs(nodes_[node.children], nodes_[node.children + 1], visit);
        continue;
      }
      for (std::uint32_t i = node.begin; i < node.end; ++i) {
        for (std::uint32_t j = i + 1; j < node.end; ++j) {
          if (do_meet(items_[i].box, items_[j].box)) visit(items_[i].number, items_[j].number);
        }
      }
    }
  }

 private:
  struct Item {
    Box box;
    std::uint32_t number = 0;
  };
  struct Node {
    Box box;
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
    std::uint32_t children = 0;  // The first of two; 0 for a leaf.
  };

  template <typename Visit>
  void visit_meeting(const Node& node, const Box& box, const Visit& visit) const {
    if (!do_meet(node.box, box)) return;
    if (node.children != 0) {
      visit_meeting(nodes_[node.children], box, visit);
      visit_meeting(nodes_[node.children + 1], box, visit);
      return;
    }
    for (std::uint32_t i = node.begin; i < node.end; ++i) {
      if (do_meet(items_[i].box, box)) visit(items_[i].number);
    }
  }

  template <typename Visit>
  void visit_pairs(const Node& a, const Node& b, const Visit& visit) const {
    if (!do_meet(a.box, b.box)) return;
    if (a.children != 0) {
      visit_pairs(b, nodes_[a.children], visit);
      visit_pairs(b, nodes_[a.children + 1], visit);
      return;
    }
    for (std::uint32_t i = a.begin; i < a.end; ++i) {
      visit_meeting(b, items_[i].box, [&](std::uint32_t other) { visit(items_[i].number, other); });
    }
  }

  std::vector<Item> items_;
  std::vector<Node> nodes_;
};

}  // namespace svd::detail::cover
