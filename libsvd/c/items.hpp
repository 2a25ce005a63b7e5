// Points, segments or whole geometries, as segments that know their item.
#pragma once

#include <vector>

#include "svd/geometry.hpp"
#include "svd/svd.h"

namespace svd::detail::c {

struct Items {
  std::int64_t count = 0;
  std::vector<Segment> segments{};
  std::vector<std::int64_t> owners{};  // Of each segment.
  std::vector<std::int64_t> areas{};
};

// Throws InputError, naming the item, for an illegal coordinate.
Items copy_of(const svd_items* items);

}  // namespace svd::detail::c
