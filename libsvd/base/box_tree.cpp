#include "base/box_tree.hpp"

#include <tbb/parallel_invoke.h>
#include <tbb/task_arena.h>

namespace svd::detail {

BoxTree::BoxTree(std::span<const Segment> segments) {
  entries_.reserve(segments.size());
  for (std::uint32_t item = 0; item < segments.size(); ++item) {
    entries_.push_back({box_of(segments[item].from, segments[item].to), item});
  }
  build();
}

void BoxTree::assign(std::span<const Box> boxes) {
  entries_.resize(boxes.size());
  for (std::uint32_t item = 0; item < boxes.size(); ++item) entries_[item] = {boxes[item], item};
  build();
}

void BoxTree::build() {
  constexpr std::size_t fullest_leaf = 12;
  std::size_t leaf_count = 1;
  while (leaf_count * fullest_leaf < entries_.size()) leaf_count *= 2;
  nodes_.resize(2 * leaf_count);
  build_below(root, 0, static_cast<std::uint32_t>(entries_.size()));
}

void BoxTree::build_below(std::size_t at, std::uint32_t begin, std::uint32_t end) {
  Box box;
  Box middles;
  for (std::uint32_t i = begin; i < end; ++i) {
    box.include(entries_[i].box.min);
    box.include(entries_[i].box.max);
    middles.include(entries_[i].box.min + entries_[i].box.max);
  }
  nodes_[at] = {box, begin, end};
  if (is_leaf(at)) return;

  const auto axis = middles.width() > middles.height() ? &Point::x : &Point::y;
  const std::uint32_t half = begin + (end - begin) / 2;
  std::nth_element(entries_.begin() + begin, entries_.begin() + half, entries_.begin() + end,
                   [axis](const Entry& a, const Entry& b) {
                     return a.box.min.*axis + a.box.max.*axis < b.box.min.*axis + b.box.max.*axis;
                   });
  const auto build_first = [&] { build_below(2 * at, begin, half); };
  const auto build_second = [&] { build_below(2 * at + 1, half, end); };
  constexpr std::size_t worth_a_task = 4096;
  if (end - begin > worth_a_task) {
    // While it waits, this thread must not take up another task of the loop that called it.
    tbb::this_task_arena::isolate([&] { tbb::parallel_invoke(build_first, build_second); });
  } else {
    build_first();
    build_second();
  }
}

}  // namespace svd::detail
