// The proof of validity against GEOS, on rings of a small grid, which touch in every way.
#include "shapes/polygon/validity.hpp"

#include <gtest/gtest.h>

#include <random>

#include "shapes/polygon/geos.hpp"

namespace svd::detail {
namespace {

Ring closed_ring(Ring ring) {
  ring.push_back(ring.front());
  return ring;
}

Ring square_ring(double low, double high) {
  return closed_ring({{low, low}, {high, low}, {high, high}, {low, high}});
}

TEST(Validity, ProvesNothingThatGeosRefuses) {
  std::mt19937 random(1);
  const auto below = [&](unsigned limit) { return static_cast<double>(random() % limit); };
  const auto small_ring = [&] {
    const Point corner{below(3), below(3)};
    Ring ring(random() % 8 == 0 ? 6 : 3);
    for (Point& point : ring) point = {corner.x + below(3), corner.y + below(3)};
    return closed_ring(ring);
  };
  const Ring frame =
      closed_ring({{0, 0}, {2, -1}, {4, 0}, {5, 2}, {4, 4}, {2, 4}, {0, 4}, {-1, 2}, {0, 1}});
  int proved = 0;
  for (int i = 0; i < 40'000; ++i) {
    MultiPolygon polygons{{random() % 4 == 0 ? small_ring() : frame, {}}};
    for (auto more = random() % 4; more > 0; --more) {
      if (random() % 3 == 0) {
        polygons.push_back({small_ring(), {}});
      } else {
        polygons[random() % polygons.size()].holes.push_back(small_ring());
      }
    }
    if (!is_plainly_valid(polygons)) continue;
    if (polygons.front().holes.size() + polygons.size() > 2) ++proved;
    ASSERT_TRUE(geos::is_valid(geos::from(polygons))) << i;
  }
  EXPECT_GT(proved, 200);
}

TEST(Validity, NestingAndTouching) {
  const Polygon lake{square_ring(0, 9), {square_ring(1, 8)}};
  EXPECT_TRUE(is_plainly_valid({lake, {square_ring(2, 7), {square_ring(3, 4)}}}));
  EXPECT_FALSE(is_plainly_valid({{lake.shell, {square_ring(1, 8), square_ring(3, 4)}}}));
  EXPECT_FALSE(is_plainly_valid(
      {{lake.shell, {square_ring(1, 8), square_ring(3, 4)}}, {square_ring(2, 7), {}}}));
  EXPECT_FALSE(is_plainly_valid({{lake.shell, {}}, {square_ring(2, 7), {}}}));
  EXPECT_TRUE(is_plainly_valid({{lake.shell, {square_ring(1, 2), square_ring(2, 3)}}}));
  const Ring low = closed_ring({{0, 0}, {4, 3}, {4, 4}});
  EXPECT_TRUE(is_plainly_valid({{lake.shell, {low}}}));
  EXPECT_FALSE(is_plainly_valid({{lake.shell, {low, closed_ring({{4, 4}, {9, 9}, {4, 5}})}}}));
}

}  // namespace
}  // namespace svd::detail
