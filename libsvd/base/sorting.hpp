// What is often wanted after sorting.
#pragma once

#include <algorithm>
#include <vector>

namespace svd::detail {

// Rising, and each once.
template <typename Item>
void sort_unique(std::vector<Item>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

}  // namespace svd::detail
