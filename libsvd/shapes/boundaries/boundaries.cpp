#include "shapes/boundaries/boundaries.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <ranges>

namespace svd::detail::coverage {

void Boundaries::add(std::span<const Point> points, Zone left, Zone right, InputId source) {
  if (left == right || points.empty()) return;
  if (blocks_.empty() || blocks_.back().size() + points.size() > blocks_.back().capacity()) {
    const std::size_t usual = std::size_t{256} << std::min<std::size_t>(blocks_.size(), 8);
    blocks_.emplace_back().reserve(std::max(usual, points.size()));
  }
  std::vector<Point>& block = blocks_.back();
  const std::size_t begin = block.size();
  block.resize(begin + points.size());
  Point* const first = &block[begin];
  std::uint32_t size = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    // Adding 0 turns -0 into 0, so that equal points have equal bits.
    if (i == 0 || points[i] != points[i - 1])
      first[size++] = {points[i].x + 0.0, points[i].y + 0.0};
  }
  block.resize(size < 2 ? begin : begin + size);
  if (size >= 2) list_.emplace_back() = {first, size, left, right, source};
}

void Boundaries::add(Point from, Point to, Zone left, Zone right, InputId source) {
  add(std::array{from, to}, left, right, source);
}

void Boundaries::absorb(Boundaries&& other) {
  if (list_.empty()) {
    list_.swap(other.list_);
  } else {
    list_.insert(list_.end(), other.list_.begin(), other.list_.end());
  }
  std::move(other.blocks_.begin(), other.blocks_.end(), std::back_inserter(blocks_));
  other = {};
}

void Boundaries::coarsen_near_zero(double scale) {
  if (scale == 0) return;
  const double limit = std::ldexp(1, std::ilogb(scale) - 38);
  const auto coarse = [limit](double value) {
    const double shift = std::copysign(limit, value);
    return std::abs(value) < limit ? (value + shift) - shift : value;
  };
  const auto rounded = [&](Point point) { return Point{coarse(point.x), coarse(point.y)}; };
  std::vector<Point> line;
  // By index, since the list grows meanwhile.
  for (const std::size_t i : std::views::iota(std::size_t{0}, list_.size())) {
    const Boundary boundary = list_[i];
    if (std::ranges::all_of(boundary.line(),
                            [&](Point point) { return rounded(point) == point; })) {
      continue;
    }
    line.resize(boundary.size);
    std::ranges::transform(boundary.line(), line.begin(), rounded);
    list_[i].right = boundary.left;
    add(line, boundary.left, boundary.right, boundary.source);
  }
  std::erase_if(list_, [](const Boundary& boundary) { return boundary.is_gone(); });
}

}  // namespace svd::detail::coverage
