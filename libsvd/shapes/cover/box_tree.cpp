#include "shapes/cover/box_tree.hpp"

#include <algorithm>

namespace svd::detail::cover {

void BoxTree::build() {
  constexpr std::uint32_t leaf_size = 16;
  nodes_.assign(1, {{}, 0, static_cast<std::uint32_t>(items_.size())});
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    const std::uint32_t begin = nodes_[i].begin;
    const std::uint32_t end = nodes_[i].end;
    Box box;
    for (std::uint32_t k = begin; k < end; ++k) {
      box.include(items_[k].box.min);
      box.include(items_[k].box.max);
    }
    nodes_[i].box = box;
    if (end - begin <= leaf_size) continue;
    const auto axis = box.width() > box.height() ? &Point::x : &Point::y;
    const std::uint32_t middle = begin + (end - begin) / 2;
    std::nth_element(items_.begin() + begin, items_.begin() + middle, items_.begin() + end,
                     [axis](const Item& a, const Item& b) {
                       return a.box.min.*axis + a.box.max.*axis < b.box.min.*axis + b.box.max.*axis;
                     });
    nodes_[i].children = static_cast<std::uint32_t>(nodes_.size());
    nodes_.push_back({{}, begin, middle});
    nodes_.push_back({{}, middle, end});
  }
}

}  // namespace svd::detail::cover
