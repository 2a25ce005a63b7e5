// Properties of axes on many small, hard polygons: rings on a coarse grid, full of ties and of
// holes that touch.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include "base/disjoint_sets.hpp"
#include "base/vector2.hpp"
#include "shapes/centerline/centerline.hpp"
#include "shapes/medial_axis/medial_axis.hpp"
#include "shapes/medial_axis/outline.hpp"
#include "shapes/medial_axis/pruning.hpp"
#include "shapes/polygon/geos.hpp"

namespace svd::detail::axes {
namespace {

bool covers(const geos::Geometry& area, const std::vector<Polyline>& lines) {
  return geos::is_true(GEOSCovers_r(geos::context(), area.get(), geos::from(lines).get()));
}

// A square with triangles cut out of it, and every other time turned and moved far away.
MultiPolygon hard_polygons(int count) {
  std::mt19937 random(4);
  const auto grid_point = [&] {
    return Point{static_cast<double>(random() % 13), static_cast<double>(random() % 13)};
  };
  MultiPolygon polygons;
  for (int round = 0; std::ssize(polygons) < count; ++round) {
    geos::Geometry area = geos::from(Polygon{{{1, 1}, {11, 1}, {11, 11}, {1, 11}}, {}});
    for (int cut = 0; cut < 1 + round % 9; ++cut) {
      const Point at = grid_point();
      const auto near = [&] { return at + grid_point() * 0.5 - Point{3, 3}; };
      const geos::Geometry notch = geos::make_valid(geos::from(Polygon{{at, near(), near()}, {}}));
      area = geos::Geometry(GEOSDifference_r(geos::context(), area.get(), notch.get()));
    }
    for (Polygon& polygon : geos::polygons_of(area)) {
      const auto move = [&](Ring& ring) {
        for (Point& point : ring) point = point * 0.8 + turned_left(point) * 0.6 + Point{5e5, 5e6};
      };
      if (round % 2 == 1) {
        move(polygon.shell);
        std::for_each(polygon.holes.begin(), polygon.holes.end(), move);
      }
      const geos::Geometry geometry = geos::from(polygon);
      if (geos::is_valid(geometry) && geos::area(geometry) > 0.01) polygons.push_back(polygon);
    }
  }
  return polygons;
}

Axis axis_of(const Polygon& polygon) {
  return medial_axis(Diagram(Outline(polygon).segments()), 0);
}

std::vector<Path> paths_of(const Axis& axis) {
  std::vector<Path> paths;
  for (const Branch& branch : axis.branches) paths.push_back(branch.path);
  return paths;
}

std::vector<Polyline> centers_of(const std::vector<Path>& paths) {
  std::vector<Polyline> lines;
  for (const Path& path : paths) {
    lines.emplace_back();
    for (const Circle& circle : path) lines.back().push_back(circle.center);
  }
  return lines;
}

struct Topology {
  int pieces = 0;
  int loops = 0;

  friend bool operator==(const Topology&, const Topology&) = default;
};

// From coordinates alone, as a user would see it.
Topology topology_of(const std::vector<Path>& paths) {
  Polyline places;
  const auto node_at = [&](const Circle& circle) {
    if (std::find(places.begin(), places.end(), circle.center) == places.end()) {
      places.push_back(circle.center);
    }
    return static_cast<Node>(std::find(places.begin(), places.end(), circle.center) -
                             places.begin());
  };
  DisjointSets groups(static_cast<Node>(2 * paths.size()));
  int loops = 0;
  for (const Path& path : paths) {
    const Node first = node_at(path.front());
    const Node last = node_at(path.back());
    loops += groups.find(first) == groups.find(last) ? 1 : 0;
    groups.attach(first, last);
  }
  return {static_cast<int>(std::ssize(places) - std::ssize(paths)) + loops, loops};
}

bool has_rings_apart(const Polygon& polygon) {
  std::vector<Polyline> rings = polygon.holes;
  rings.push_back(polygon.shell);
  return geos::is_true(GEOSisSimple_r(geos::context(), geos::from(rings).get()));
}

// How far a point lies outside all the circles of some paths.
double distance_beyond(const std::vector<Path>& paths, Point point) {
  double least = std::numeric_limits<double>::infinity();
  for (const Path& path : paths) {
    for (const Circle& circle : path) {
      least = std::min(least, distance(circle.center, point) - circle.radius);
    }
  }
  return least;
}

TEST(Validity, OfAPolygonWithManyHolesIsWhatGeosFinds) {
  const auto square = [](double x, double y, double size) {
    return Ring{{x, y}, {x + size, y}, {x + size, y + size}, {x, y + size}, {x, y}};
  };
  Polygon sieve{square(0, 0, 1000), {}};
  for (int i = 0; i < 120; ++i) sieve.holes.push_back(square(10 + 8 * i, 10, 4));
  const auto is_valid_with = [&](const Ring& hole) {
    Polygon polygon = sieve;
    polygon.holes.push_back(hole);
    return geos::is_valid(MultiPolygon{polygon});
  };
  EXPECT_TRUE(is_valid_with(square(500, 500, 9)));
  EXPECT_TRUE(is_valid_with({{0, 500}, {9, 490}, {9, 510}, {0, 500}}));  // Touches the shell.
  EXPECT_FALSE(is_valid_with(square(-20, 500, 9)));
  EXPECT_FALSE(is_valid_with(square(-5, 500, 9)));
  EXPECT_FALSE(is_valid_with(square(11, 11, 1)));
  EXPECT_FALSE(is_valid_with({{0, 500}, {500, 400}, {1000, 500}, {0, 500}}));
  EXPECT_TRUE(geos::is_valid(MultiPolygon{sieve, {square(11, 11, 1), {}}}));
  EXPECT_FALSE(geos::is_valid(MultiPolygon{sieve, {square(500, 500, 9), {}}}));
}

TEST(MedialAxis, EveryCircleFitsAndTouchesTwoSegments) {
  for (const Polygon& polygon : hard_polygons(300)) {
    const Outline outline(polygon);
    const std::vector<Path> paths = paths_of(axis_of(polygon));
    EXPECT_TRUE(covers(geos::from(polygon), centers_of(paths)));
    for (const Path& path : paths) {
      for (const Circle& circle : path) {
        std::vector<double> distances;
        for (const Segment& side : outline.segments()) {
          distances.push_back(distance(circle.center, nearest_point(side, circle.center)));
        }
        std::sort(distances.begin(), distances.end());
        ASSERT_NEAR(distances[0], circle.radius, 1e-8);
        ASSERT_NEAR(distances[1], circle.radius, 1e-8);
      }
    }
  }
}

TEST(MedialAxis, IsTheSameHoweverThePolygonIsGivenAndBuilt) {
  std::mt19937 random(5);
  for (Polygon polygon : hard_polygons(200)) {
    const std::vector<Path> expected = paths_of(axis_of(polygon));
    std::reverse(polygon.shell.begin(), polygon.shell.end());
    polygon.shell.insert(polygon.shell.begin() + 1, Point{polygon.shell[1]});
    std::reverse(polygon.holes.begin(), polygon.holes.end());
    std::vector<Segment> segments = Outline(polygon).segments();
    std::shuffle(segments.begin(), segments.end(), random);
    Diagram online;
    for (const Segment& segment : segments) online.insert(segment);
    ASSERT_EQ(paths_of(medial_axis(online, 0)), expected);
  }
}

TEST(Pruning, KeepsLoopsAndConnectionAndDropsNothingThatReachesFar) {
  for (const Polygon& polygon : hard_polygons(300)) {
    if (!has_rings_apart(polygon)) continue;
    const Axis axis = axis_of(polygon);
    const Topology expected{1, static_cast<int>(polygon.holes.size())};
    ASSERT_EQ(topology_of(paths_of(axis)), expected);
    for (const double reach : {0.0, 0.4, 1.5, 100.0}) {
      const std::vector<Path> kept = paths_of(pruned(axis, reach));
      ASSERT_EQ(topology_of(kept), expected);
      for (const Branch& branch : axis.branches) {
        ASSERT_LE(distance_beyond(kept, branch.path.front().center), reach);
        ASSERT_LE(distance_beyond(kept, branch.path.back().center), reach);
      }
    }
  }
}

TEST(Centerline, StaysInsideAndKeepsLoopsWithEveryOption) {
  int round = 0;
  for (const Polygon& polygon : hard_polygons(300)) {
    ++round;
    const Axis axis = axis_of(polygon);
    const geos::Geometry area = geos::from(polygon);
    for (int flags = 0; flags < 16; ++flags) {
      SCOPED_TRACE(flags);
      const CenterlineOptions options{
          .prune = (flags & 1) != 0 ? std::optional(0.7) : std::nullopt,
          .min_hole = (flags & 4) == 0 && round % 3 != 0 ? std::optional(0.0) : std::nullopt,
          .is_extended = (flags & 2) != 0,
          .is_main_only = (flags & 4) != 0,
          .is_smooth = (flags & 8) != 0};
      std::vector<Path> lines;
      for (const Branch& branch :
           centerline_of(polygon, options, [](auto sides) { return Diagram(sides); }).axis.branches)
        lines.push_back(branch.path);
      for (const Path& line : lines) ASSERT_GT(length_of(line), 0);
      ASSERT_TRUE(covers(area, centers_of(lines)));
      if (options.is_main_only) {
        ASSERT_EQ(lines.size(), 1);
      } else if (options.min_hole && has_rings_apart(polygon)) {
        ASSERT_EQ(topology_of(lines), (Topology{1, static_cast<int>(polygon.holes.size())}));
      }
    }
  }
}

TEST(Centerline, ReachesItsPinsAndStaysInsideWhenSimplified) {
  std::mt19937 random(6);
  for (const Polygon& polygon : hard_polygons(300)) {
    const geos::Geometry area = geos::from(polygon);
    const Point start = polygon.shell[random() % polygon.shell.size()];
    const Point end = geos::point_on_surface(area);
    for (const bool is_main_only : {false, true}) {
      const CenterlineOptions options{
          .is_main_only = is_main_only, .starts = {start}, .ends = {end}, .simplify = 0.5};
      const std::vector<Path> lines =
          paths_of(centerline_of(polygon, options, [](auto sides) { return Diagram(sides); }).axis);
      ASSERT_TRUE(covers(area, centers_of(lines)));
      ASSERT_TRUE(std::ranges::any_of(
          lines, [&](const Path& line) { return distance(line.front().center, start) < 1e-6; }));
      ASSERT_TRUE(std::ranges::any_of(
          lines, [&](const Path& line) { return distance(line.back().center, end) < 1e-6; }));
    }
  }
}

TEST(Centerline, BetweenBanksRunsWithTheFirstAndHasTransects) {
  const AxisGraph graph =
      centerline_between({{100, 0}, {0, 0}}, {{0, 10}, {100, 10}}, {.transect_spacing = 40});
  ASSERT_EQ(graph.branches.size(), 1);
  EXPECT_EQ(graph.branches[0].path, (Path{{{100, 5}, 5}, {{0, 5}, 5}}));
  ASSERT_EQ(graph.transects.size(), 3);
  EXPECT_EQ(graph.transects[1].station, 40);
  EXPECT_LT(distance(graph.transects[1].line.from, {60, 0}), 1e-9);
  EXPECT_LT(distance(graph.transects[1].line.to, {60, 10}), 1e-9);
  EXPECT_THROW((void)centerline_between({{0, 0}, {5, 9}, {9, 0}}, {{0, 5}, {9, 5}}), InputError);
}

}  // namespace
}  // namespace svd::detail::axes
