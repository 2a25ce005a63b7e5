// Each search of the box tree against a look at every box.
#include "base/box_tree.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <utility>
#include <vector>

namespace svd::detail {
namespace {

// Whole coordinates, so that many only touch, repeat or have no width.
std::vector<Box> random_boxes(std::size_t count, std::mt19937& random) {
  const auto below = [&](unsigned limit) { return static_cast<double>(random() % limit); };
  std::vector<Box> boxes(count);
  for (Box& box : boxes) {
    box.min = {below(100), below(100)};
    box.max = box.min + Point{below(9), below(9)};
  }
  return boxes;
}

double square_to(const Box& box, Point point) {
  const Point offset = offset_from(box, point);
  return dot(offset, offset);
}

TEST(BoxTree, FindsWhatMeetsAWindowAndWhatIsNearest) {
  std::mt19937 random(1);
  BoxTree tree;
  for (const std::size_t count : {9000U, 0U, 1U, 12U, 13U, 25U, 300U}) {
    const std::vector<Box> boxes = random_boxes(count, random);
    tree.assign(boxes);
    for (const Box& window : random_boxes(30, random)) {
      std::vector<std::uint32_t> expected;
      double nearest = std::numeric_limits<double>::infinity();
      double least = nearest;
      for (std::uint32_t item = 0; item < count; ++item) {
        if (intersects(boxes[item], window)) expected.push_back(item);
        nearest = std::min(nearest, square_to(boxes[item], window.min));
      }
      std::vector<std::uint32_t> found;
      tree.visit_intersecting(window, [&](std::uint32_t item) { found.push_back(item); });
      std::sort(found.begin(), found.end());
      EXPECT_EQ(found, expected);
      tree.search_near(window.min, [&](std::uint32_t item) {
        return least = std::min(least, square_to(boxes[item], window.min));
      });
      EXPECT_EQ(least, nearest);
    }
  }
}

TEST(BoxTree, FindsEachMeetingPairOnce) {
  std::mt19937 random(2);
  for (const std::size_t count : {0U, 1U, 12U, 13U, 25U, 700U}) {
    const std::vector<Box> boxes = random_boxes(count, random);
    std::vector<std::pair<std::uint32_t, std::uint32_t>> expected;
    for (std::uint32_t a = 0; a < count; ++a) {
      for (std::uint32_t b = a + 1; b < count; ++b) {
        if (intersects(boxes[a], boxes[b])) expected.emplace_back(a, b);
      }
    }
    std::vector<std::pair<std::uint32_t, std::uint32_t>> found;
    BoxTree(boxes).visit_pairs(
        [&](std::uint32_t a, std::uint32_t b) { found.emplace_back(std::minmax(a, b)); });
    std::sort(found.begin(), found.end());
    EXPECT_EQ(found, expected);
  }
}

}  // namespace
}  // namespace svd::detail
