#include "shapes/cover/borders.hpp"

#include <algorithm>
#include <array>
#include <iterator>

namespace svd::detail::cover {

void Borders::add(std::span<const Point> points, Zone left, Zone right, InputId source) {
  if (left == right) return;
  if (blocks_.empty() || blocks_.back().size() + points.size() > blocks_.back().capacity()) {
    const std::size_t usual = std::size_t{256} << std::min<std::size_t>(blocks_.size(), 8);
    blocks_.emplace_back().reserve(std::max(usual, points.size()));
  }
  std::vector<Point>& block = blocks_.back();
  const std::size_t begin = block.size();
  for (const Point point : points) {
    // Adding 0 turns -0 into 0, so that equal points have equal bits.
    if (block.size() == begin || point != block.back()) {
      block.push_back({point.x + 0.0, point.y + 0.0});
    }
  }
  const auto size = static_cast<std::uint32_t>(block.size() - begin);
  if (size < 2) {
    block.resize(begin);
    return;
  }
  list_.push_back({&block[begin], size, left, right, source});
}

void Borders::add(Point from, Point to, Zone left, Zone right, InputId source) {
  add(std::array{from, to}, left, right, source);
}

void Borders::absorb(Borders&& other) {
  if (list_.empty()) {
    list_.swap(other.list_);
  } else {
    list_.insert(list_.end(), other.list_.begin(), other.list_.end());
  }
  std::move(other.blocks_.begin(), other.blocks_.end(), std::back_inserter(blocks_));
  other = {};
}

}  // namespace svd::detail::cover
