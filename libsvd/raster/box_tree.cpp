#include "raster/box_tree.hpp"

#include <tbb/parallel_invoke.h>

#include <algorithm>

namespace svd::detail::raster {

BoxTree::BoxTree(std::span<const Box> items) {
  if (items.empty()) return;
  std::vector<Entry> entries(items.size());
  for (std::uint32_t item = 0; item < items.size(); ++item) {
    entries[item] = {(items[item].min + items[item].max) * 0.5, item};
  }
  nodes_.resize(2 * items.size() - 1);
  build(0, entries, items);
}

void BoxTree::build(std::size_t at, std::span<Entry> entries, std::span<const Box> items) {
  if (entries.size() == 1) {
    nodes_[at] = {items[entries[0].item], 1, entries[0].item};
    return;
  }
  Box middles;
  for (const Entry& entry : entries) middles.include(entry.middle);
  const auto axis = middles.width() > middles.height() ? &Point::x : &Point::y;
  const std::size_t half = entries.size() / 2;
  std::ranges::nth_element(entries, entries.begin() + static_cast<std::ptrdiff_t>(half), {},
                           [axis](const Entry& entry) { return entry.middle.*axis; });

  const std::size_t second = at + 2 * half;
  const auto build_first = [&] { build(at + 1, entries.first(half), items); };
  const auto build_second = [&] { build(second, entries.subspan(half), items); };
  constexpr std::size_t worth_a_task = 4096;
  if (entries.size() > worth_a_task) {
    tbb::parallel_invoke(build_first, build_second);
  } else {
    build_first();
    build_second();
  }
  Box box = nodes_[at + 1].box;
  box.include(nodes_[second].box.min);
  box.include(nodes_[second].box.max);
  nodes_[at] = {box, static_cast<std::uint32_t>(2 * entries.size() - 1), 0};
}

}  // namespace svd::detail::raster
