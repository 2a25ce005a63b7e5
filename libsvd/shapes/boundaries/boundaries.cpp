#include "shapes/boundaries/boundaries.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <iterator>
#include <ranges>
#include <utility>

namespace svd::detail::coverage {
namespace {

// An *end* is twice the index of a boundary, plus 1 for its last point.
constexpr std::uint32_t no_end = std::numeric_limits<std::uint32_t>::max();

Point point_at_end(const std::vector<Boundary>& list, std::uint32_t end) {
  return end % 2 == 0 ? list[end / 2].line().front() : list[end / 2].line().back();
}

// Left and right, on the way from that end.
std::pair<Zone, Zone> zones_from_end(const std::vector<Boundary>& list, std::uint32_t end) {
  const Boundary& boundary = list[end / 2];
  return end % 2 == 0 ? std::pair(boundary.left, boundary.right)
                      : std::pair(boundary.right, boundary.left);
}

std::size_t hash_of(Point point) {
  constexpr std::uint64_t odd = 0x9E3779B97F4A7C15;
  const std::uint64_t x = std::rotl(std::bit_cast<std::uint64_t>(point.x), 32) * odd;
  const std::uint64_t both = x + std::bit_cast<std::uint64_t>(point.y);
  return (both ^ (both >> 32U)) * odd >> 32U;
}

// For each end, the one that goes on from it between the same zones. Where more than two meet, none
// does: a zone may touch itself there, which it can do only at the ends of boundaries.
std::vector<std::uint32_t> pair_ends(const std::vector<Boundary>& list) {
  std::vector<std::uint32_t> partners(2 * list.size(), no_end);
  std::vector<bool> is_met(partners.size());
  std::vector<std::uint32_t> firsts(std::bit_ceil(2 * partners.size()), no_end);  // By point.
  for (std::uint32_t end = 0; end < partners.size(); ++end) {
    const Point point = point_at_end(list, end);
    std::size_t slot = hash_of(point) & (firsts.size() - 1);
    while (firsts[slot] != no_end && point_at_end(list, firsts[slot]) != point) {
      slot = (slot + 1) & (firsts.size() - 1);
    }
    const std::uint32_t first = firsts[slot];
    if (first == no_end) {
      firsts[slot] = end;
      continue;
    }
    if (partners[first] != no_end) {
      partners[std::exchange(partners[first], no_end)] = no_end;
    } else if (!is_met[first] && zones_from_end(list, first ^ 1U) == zones_from_end(list, end)) {
      partners[first] = end;
      partners[end] = first;
    }
    is_met[first] = true;
  }
  return partners;
}

}  // namespace

void Boundaries::add(std::span<const Point> points, Zone left, Zone right, InputId source) {
  if (left == right || points.empty()) return;
  if (blocks_.empty() || blocks_.back().size() + points.size() > blocks_.back().capacity()) {
    const std::size_t usual = std::size_t{256} << std::min<std::size_t>(blocks_.size(), 8);
    blocks_.emplace_back().reserve(std::max(usual, points.size()));
  }
  std::vector<Point>& block = blocks_.back();
  const std::size_t begin = block.size();
  for (std::size_t i = 0; i < points.size(); ++i) {
    // Adding 0 turns -0 into 0, so that equal points have equal bits.
    if (i == 0 || points[i] != points[i - 1])
      block.push_back({points[i].x + 0.0, points[i].y + 0.0});
  }
  const auto size = static_cast<std::uint32_t>(block.size() - begin);
  if (size < 2) return block.pop_back();
  list_.emplace_back() = {&block[begin], size, left, right, source};
}

void Boundaries::add(Point from, Point to, Zone left, Zone right, InputId source) {
  add(std::array{from, to}, left, right, source);
}

void Boundaries::add_joined(const Boundaries& others) {
  const std::vector<Boundary>& list = others.list_;
  const std::vector<std::uint32_t> partners = pair_ends(list);
  std::vector<bool> is_added(list.size());
  std::vector<Point> line;
  for (const bool takes_loops : {false, true}) {
    for (std::uint32_t first = 0; first < partners.size(); ++first) {
      if (is_added[first / 2] || (partners[first] != no_end && !takes_loops)) continue;
      line.assign(1, point_at_end(list, first));
      for (std::uint32_t end = first; end != no_end && !is_added[end / 2];
           end = partners[end ^ 1U]) {
        is_added[end / 2] = true;
        const std::span<const Point> points = list[end / 2].line();
        if (end % 2 == 0) {
          line.insert(line.end(), points.begin() + 1, points.end());
        } else {
          line.insert(line.end(), points.rbegin() + 1, points.rend());
        }
      }
      const auto [left, right] = zones_from_end(list, first);
      add(line, left, right, no_input);
    }
  }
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
