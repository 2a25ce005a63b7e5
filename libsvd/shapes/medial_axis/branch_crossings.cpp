#include "shapes/medial_axis/branch_crossings.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "base/box_tree.hpp"
#include "base/segment_intersection.hpp"
#include "base/sorting.hpp"

namespace svd::detail::axes {
namespace {

bool is_end_of(const Path& path, Point point) {
  return point == path.front().center || point == path.back().center;
}

// A few steps of one branch. An index of these is much quicker to make than one of single steps.
struct Stretch {
  std::uint32_t branch = 0;
  std::span<const Circle> circles;
};

bool stretches_cross(const Axis& axis, const Stretch& first, const Stretch& second) {
  const auto is_junction = [&](Point point, const Segment& other) {
    return (point == other.from || point == other.to) &&
           is_end_of(axis.branches[first.branch].path, point) &&
           is_end_of(axis.branches[second.branch].path, point);
  };
  for (std::size_t i = 1; i < first.circles.size(); ++i) {
    const Segment a{first.circles[i - 1].center, first.circles[i].center};
    const Box box = box_of(a.from, a.to);
    for (std::size_t j = 1; j < second.circles.size(); ++j) {
      const Segment b{second.circles[j - 1].center, second.circles[j].center};
      if (intersects(box, box_of(b.from, b.to)) && !is_junction(a.from, b) &&
          !is_junction(a.to, b) && intersection_of(a, b) != Intersection::disjoint) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

std::vector<std::array<std::uint32_t, 2>> branch_crossings(const Axis& axis) {
  if (axis.branches.size() < 2) return {};
  constexpr std::size_t most_steps = 12;
  std::vector<Stretch> stretches;
  std::vector<Box> boxes;
  for (std::uint32_t branch = 0; branch < axis.branches.size(); ++branch) {
    const std::span<const Circle> path = axis.branches[branch].path;
    for (std::size_t i = 0; i + 1 < path.size(); i += most_steps) {
      stretches.push_back({branch, path.subspan(i, std::min(most_steps + 1, path.size() - i))});
      Box& box = boxes.emplace_back();
      for (const Circle& circle : stretches.back().circles) box.include(circle.center);
    }
  }
  std::vector<std::array<std::uint32_t, 2>> crossings;
  BoxTree(boxes).visit_pairs([&](std::uint32_t i, std::uint32_t j) {
    const Stretch& first = stretches[std::min(i, j)];
    const Stretch& second = stretches[std::max(i, j)];
    if (first.branch != second.branch && stretches_cross(axis, first, second)) {
      crossings.push_back({first.branch, second.branch});
    }
  });
  sort_unique(crossings);
  return crossings;
}

void undo_crossings(Axis& axis, const Axis& before) {
  std::vector<bool> is_restored(axis.branches.size());
  while (true) {
    std::vector<std::uint32_t> yielding;
    for (auto [shorter, longer] : branch_crossings(axis)) {
      if (length_of(before.branches[longer].path) < length_of(before.branches[shorter].path)) {
        std::swap(shorter, longer);
      }
      // The longer one matters more, so it yields only if the other's old path is in its way too.
      const std::uint32_t branch = is_restored[shorter] ? longer : shorter;
      if (!is_restored[branch]) yielding.push_back(branch);
    }
    if (yielding.empty()) return;
    for (const std::uint32_t branch : yielding) {
      axis.branches[branch].path = before.branches[branch].path;
      is_restored[branch] = true;
    }
  }
}

}  // namespace svd::detail::axes
