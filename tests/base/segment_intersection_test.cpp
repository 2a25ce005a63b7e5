#include "base/segment_intersection.hpp"

#include <gtest/gtest.h>

#include <random>

namespace svd::detail {
namespace {

// On a grid this small, two segments that intersect do so at a multiple of 1/5040 of the first.
Intersection by_walking(const Segment& a, const Segment& b) {
  constexpr int steps = 5040;
  const Segment large{b.from * steps, b.to * steps};
  for (int step = 0; step <= steps; ++step) {
    const Point point = a.from * steps + (a.to - a.from) * step;
    if (cross(large.to - large.from, point - large.from) != 0 || !box_of(large).contains(point))
      continue;
    if (cross(a.to - a.from, b.to - b.from) == 0) return Intersection::overlap;
    const bool is_end = step == 0 || step == steps || point == large.from || point == large.to;
    return is_end ? Intersection::touch : Intersection::cross;
  }
  return Intersection::disjoint;
}

TEST(SegmentIntersection, AgreesWithWalkingAlongOneOfThem) {
  std::mt19937 random(1);
  const auto point = [&] {
    return Point{static_cast<double>(random() % 3), static_cast<double>(random() % 3)};
  };
  for (int i = 0; i < 2000; ++i) {
    const Segment a{point(), point()};
    const Segment b{point(), point()};
    ASSERT_EQ(intersection_of(a, b), by_walking(a, b)) << i;
  }
}

TEST(SegmentIntersection, ARayThroughACornerCountsItOnce) {
  EXPECT_NE(ray_crosses({0, 0}, {{1, -1}, {2, 0}}), ray_crosses({0, 0}, {{2, 0}, {1, 1}}));
  EXPECT_EQ(ray_crosses({0, 0}, {{1, 1}, {2, 0}}), ray_crosses({0, 0}, {{2, 0}, {3, 1}}));
}

}  // namespace
}  // namespace svd::detail
