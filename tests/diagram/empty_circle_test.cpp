#include "svd/empty_circle.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <random>
#include <utility>

#include "base/vector2.hpp"

namespace svd {
namespace {

using Rings = std::vector<std::vector<Point>>;

std::vector<Point> square_ring(double low, double high) {
  return {{low, low}, {high, low}, {high, high}, {low, high}};
}

std::vector<Segment> ring_sides(const Rings& rings) {
  std::vector<Segment> sides;
  for (const std::vector<Point>& ring : rings) {
    Point last = ring.back();
    for (const Point point : ring) sides.push_back({std::exchange(last, point), point});
  }
  return sides;
}

double clearance_among(const std::vector<Segment>& inputs, Point place) {
  double least = std::numeric_limits<double>::infinity();
  for (const Segment& input : inputs) {
    least = std::min(least, distance(place, nearest_point(input, place)));
  }
  return least;
}

bool is_within_sides(const std::vector<Segment>& sides, Point place) {
  bool is_inside = false;
  for (const auto& [a, b] : sides) {
    if ((a.y > place.y) != (b.y > place.y) &&
        place.x < a.x + (b.x - a.x) * (place.y - a.y) / (b.y - a.y)) {
      is_inside = !is_inside;
    }
  }
  return is_inside;
}

// The greatest clearance at fine steps along the outline, and on a grid inside it.
double sampled_clearance(const std::vector<Segment>& inputs, const std::vector<Segment>& sides) {
  double best = 0;
  for (const auto& [from, to] : sides) {
    for (int i = 0; i <= 300; ++i) {
      best = std::max(best, clearance_among(inputs, from + (to - from) * (i / 300.0)));
    }
  }
  for (int row = -40; row <= 40; ++row) {
    for (int column = -40; column <= 40; ++column) {
      const Point place{column / 4.0, row / 4.0};
      if (is_within_sides(sides, place)) best = std::max(best, clearance_among(inputs, place));
    }
  }
  return best;
}

TEST(LargestEmptyCircle, IsTheIncircleOfATrianglesOwnOutline) {
  const Rings triangle{{{0, 0}, {4, 0}, {0, 3}}};
  EXPECT_EQ(largest_empty_circle(Diagram(ring_sides(triangle)), triangle), (Circle{{1, 1}, 1}));
}

TEST(LargestEmptyCircle, IsAtTheFarthestCornerFromOnePoint) {
  Diagram diagram;
  diagram.insert(Point{2, 1});
  EXPECT_EQ(largest_empty_circle(diagram, Rings{square_ring(-1, 5)}), (Circle{{-1, 5}, 5}));
}

TEST(LargestEmptyCircle, KeepsItsCentreOutOfAHole) {
  const Diagram walls(ring_sides({square_ring(0, 10)}));
  const Circle circle = largest_empty_circle(walls, Rings{square_ring(0, 10), square_ring(3, 8)});
  EXPECT_DOUBLE_EQ(circle.radius, 3);
  EXPECT_DOUBLE_EQ(std::min(circle.center.x, circle.center.y), 3);
}

TEST(LargestEmptyCircle, IsWhereTheOutlineCrossesABisector) {
  const std::vector<Segment> posts{{{0, 0}, {0, 0}}, {{8, 0}, {8, 0}}};
  const Circle circle =
      largest_empty_circle(Diagram(posts), Rings{{{0, 0}, {8, 0}, {7, 3}, {0, 3}}});
  EXPECT_NEAR(distance(circle.center, {4, 3}), 0, 1e-14);
  EXPECT_NEAR(circle.radius, 5, 1e-14);
}

TEST(LargestEmptyCircle, RefusesWhatHasNoAnswer) {
  const Diagram walls(ring_sides({square_ring(0, 10)}));
  EXPECT_THROW((void)largest_empty_circle(Diagram(), Rings{square_ring(0, 1)}), InputError);
  EXPECT_THROW((void)largest_empty_circle(walls, Rings{{}}), InputError);
  EXPECT_THROW((void)largest_empty_circle(walls, Rings{square_ring(0, std::nan(""))}), InputError);
}

TEST(LargestEmptyCircle, IsEmptyAndNoSampledPlaceBeatsIt) {
  std::mt19937 random(3);
  const auto any_point = [&] {
    return Point{static_cast<double>(random() % 21) - 10, static_cast<double>(random() % 21) - 10};
  };
  for (int round = 0; round < 300; ++round) {
    SCOPED_TRACE(round);
    std::vector<Segment> inputs;
    for (int i = 0; i <= round % 25; ++i) {
      const Point from = any_point();
      inputs.push_back({from, i % 3 == 0 ? from : any_point()});
    }
    Rings rings(1 + round % 2);
    for (std::vector<Point>& ring : rings) {
      for (int i = 0; i < 3 + round % 4; ++i) ring.push_back(any_point() * 0.93);
    }
    const std::vector<Segment> sides = ring_sides(rings);

    const Circle circle = largest_empty_circle(Diagram(inputs), rings);
    EXPECT_NEAR(circle.radius, clearance_among(inputs, circle.center), 1e-12);
    EXPECT_TRUE(is_within_sides(sides, circle.center) ||
                clearance_among(sides, circle.center) < 1e-12);
    EXPECT_GE(circle.radius, sampled_clearance(inputs, sides) - 1e-12);

    Diagram online;
    for (const Segment& input : inputs) online.insert(input);
    EXPECT_EQ(largest_empty_circle(online, rings), circle);
  }
}

}  // namespace
}  // namespace svd
