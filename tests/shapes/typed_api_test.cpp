// The public functions on plain geometry, on shapes whose answers can be worked out on paper.
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <random>

#include "base/box.hpp"
#include "shapes/polygon/geos.hpp"
#include "svd/arcs.hpp"
#include "svd/coverage.hpp"
#include "svd/medial_axis.hpp"
#include "svd/nearest.hpp"
#include "svd/service_area.hpp"

namespace svd {
namespace {

Polygon rectangle(double x0, double y0, double x1, double y1) {
  return {detail::ring_of({{x0, y0}, {x1, y1}})};
}
double area_of(const MultiPolygon& polygons) {
  return detail::geos::area(detail::geos::from(polygons));
}
Shape level_line(double y) { return {.lines = {{{0, y}, {100, y}}}}; }

// From the centre (0, 10) to the centre (100, 10), with few chords.
Shape stadium() {
  Shape shape{.polygons = {{{{0, 0}}}}};
  append_arc(shape.polygons[0].shell, shape.chords, {{100, 0}, {110, 10}, {100, 20}}, 2);
  append_arc(shape.polygons[0].shell, shape.chords, {{0, 20}, {-10, 10}, {0, 0}}, 2);
  return shape;
}

TEST(Arcs, GiveTheAxisOfTheTrueCurve) {
  const AxisGraph axis = medial_axis(stadium().polygons[0], {.chords = stadium().chords});
  ASSERT_EQ(axis.branches.size(), 1U);
  EXPECT_LT(distance(axis.nodes.at(0).center, {0, 10}), 1e-13);
  EXPECT_LT(distance(axis.nodes.at(1).center, {100, 10}), 1e-13);
  EXPECT_DOUBLE_EQ(axis.nodes[0].radius, 10);

  Ring ring;
  std::vector<Chord> chords;
  append_arc(ring, chords, {{8, 0}, {-2, 0}, {8, 0}});
  const AxisGraph disc = medial_axis({ring}, {.chords = chords});
  EXPECT_TRUE(disc.branches.empty());
  EXPECT_EQ(disc.nodes, (std::vector<Circle>{{{3, 0}, 5}}));
  chords[0].edge.to.x += 1;
  EXPECT_THROW(static_cast<void>(medial_axis({ring}, {.chords = chords})), InputError);
}

TEST(Arcs, AreMeasuredToAndSplitForATolerance) {
  const std::vector<Shape> features{stadium()};
  const NearestFeature found = FeatureIndex(features).nearest({112, 26}).value();
  EXPECT_NEAR(found.distance, 10, 1e-13);
  EXPECT_LT(distance(found.point, {106, 18}), 1e-13);
  EXPECT_NEAR(found.along.value(), 100 + 10 * std::atan2(3, -4), 1e-12);
  EXPECT_NEAR(area_of(voronoi_cells(features, {.max_distance = 1, .tolerance = 1e-3})[0].polygons),
              2200 + 121 * std::numbers::pi, 22 * std::numbers::pi * 1e-3);
}

TEST(VoronoiCells, AreSplitByLabelSideAndBand) {
  const std::vector<Shape> roads{level_line(0), level_line(40), level_line(80)};
  const std::vector<Cell> cells = voronoi_cells(roads, {.labels = {4'000'000'000, 7, 4'000'000'000},
                                                        .breaks = {5, 5},
                                                        .has_sides = true,
                                                        .clip = {{rectangle(10, 0, 20, 80)}}});
  ASSERT_EQ(cells.size(), 8U);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    EXPECT_EQ(cells[i].label, i < 4 ? 7 : 4'000'000'000);
    EXPECT_EQ(cells[i].side, i % 4 < 2 ? Side::left : Side::right);
    EXPECT_EQ(cells[i].band, i % 2);
    EXPECT_DOUBLE_EQ(area_of(cells[i].polygons), i % 2 == 0 ? 50 : 150);
  }
}

TEST(VoronoiCells, FillTheDefaultExtentOrADistance) {
  const std::vector<Shape> pond{{.polygons = {rectangle(0, 0, 100, 20)}}};
  EXPECT_DOUBLE_EQ(area_of(voronoi_cells(pond).at(0).polygons), 110 * 30);
  EXPECT_NEAR(area_of(voronoi_cells(pond, {.max_distance = 1, .tolerance = 1e-5}).at(0).polygons),
              2240 + std::numbers::pi, 1e-3);
  EXPECT_TRUE(voronoi_cells({}).empty());
}

TEST(VoronoiEdges, RunMidwayWithTheLowerLabelOnTheLeft) {
  const std::vector<Shape> roads{level_line(0), level_line(40)};
  const auto edges = voronoi_edges(roads, {.labels = {9, 3}, .clip = {{rectangle(10, 0, 20, 40)}}});
  ASSERT_EQ(edges.size(), 1U);
  EXPECT_EQ(std::pair(edges[0].left, edges[0].right), std::pair(3U, 9U));
  EXPECT_EQ(edges[0].points, (Polyline{{10, 20}, {20, 20}}));
  EXPECT_EQ(edges[0].min_distance, 20);
}

TEST(TypedApi, RefusesBadInputAndHeedsCancel) {
  const std::vector<Shape> roads{level_line(0), level_line(40)};
  const std::vector<Shape> broken{level_line(std::nan(""))};
  EXPECT_THROW((void)voronoi_cells(broken), InputError);
  EXPECT_THROW((void)voronoi_cells(roads, {.labels = {1}}), UsageError);
  EXPECT_THROW((void)voronoi_cells(roads, {.max_distance = -1}), UsageError);
  EXPECT_THROW((void)voronoi_cells(roads, {.breaks = {0}}), UsageError);
  EXPECT_THROW((void)voronoi_cells(roads, {.progress = [](double) { return false; }}), Cancelled);
  EXPECT_THROW((void)centerline({{{0, 0}, {1, 0}, {1, 1}}}), InputError);
  EXPECT_THROW((void)medial_axis(rectangle(0, 0, 1, 1), {.prune = -1}), UsageError);
  EXPECT_THROW(FeatureIndex{broken}, InputError);
  EXPECT_THROW(RoadNetwork(std::vector<Road>{}), InputError);
  EXPECT_THROW(RoadNetwork(std::vector<Road>{{.line = {{0, 0}, {1, 0}}, .cost = -1}}), InputError);
}

TEST(RoadNetwork, TapersOffTheRoadAndCostsMoreBackward) {
  // Cost 100 reaches 100 east, 50 west and 25 to either side: a kite.
  const RoadNetwork network(
      std::vector<Road>{{.line = {{0, 0}, {1000, 0}}, .backward_cost = 2000}});
  const std::vector<Facility> middle{{.entrances = {{500, 0}}}};
  const auto areas = network.areas(middle, {.breaks = {100}, .off_road = 4});
  EXPECT_NEAR(area_of(areas.at(0).polygons), 150 * 25, 1e-9);
  EXPECT_THROW(static_cast<void>(network.areas(middle, {.off_road = -1})), UsageError);
}

TEST(AxisGraph, OfARectangleAndOfAFrame) {
  const AxisGraph axis = medial_axis(rectangle(0, 0, 100, 10));
  EXPECT_EQ(axis.nodes.size(), 6U);
  ASSERT_EQ(axis.branches.size(), 5U);
  for (const AxisBranch& branch : axis.branches) {
    EXPECT_EQ(branch.path.front(), axis.nodes[branch.from_node]);
    EXPECT_EQ(branch.path.back(), axis.nodes[branch.to_node]);
  }
  const auto pruned = medial_axis(rectangle(0, 0, 100, 10), {.prune = 3}).nodes;
  EXPECT_EQ(pruned, (std::vector<Circle>{{{5, 5}, 5}, {{95, 5}, 5}}));

  const Polygon frame{rectangle(0, 0, 60, 60).shell, {rectangle(10, 10, 50, 50).shell}};
  const AxisGraph loop = centerline(frame);
  ASSERT_EQ(loop.branches.size(), 1U);
  EXPECT_EQ(loop.branches[0].from_node, loop.branches[0].to_node);
}

TEST(AxisGraph, ABowTieIsRepairedAndAFlatPolygonHasNone) {
  EXPECT_EQ(medial_axis({{{0, 0}, {10, 10}, {10, 0}, {0, 10}, {0, 0}}}).branches.size(), 6U);
  EXPECT_TRUE(centerline({{{0, 0}, {5, 0}, {9, 0}, {0, 0}}}).branches.empty());
}

TEST(FeatureIndex, RanksRectanglesAsBruteForceDoes) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> anywhere(0, 100);
  std::vector<Box> boxes;
  std::vector<Shape> shapes;
  for (int i = 0; i < 40; ++i) {
    const Point corner{anywhere(random), anywhere(random)};
    boxes.push_back({corner, corner + Point{anywhere(random), anywhere(random)} * 0.2});
    shapes.push_back({.polygons = {{detail::ring_of(boxes.back())}}});
  }
  const FeatureIndex index(shapes);
  std::vector<Point> queries(200);
  for (Point& query : queries) query = {anywhere(random), anywhere(random)};
  const std::vector<NearestFeature> firsts = index.nearest(queries);
  for (std::size_t i = 0; i < queries.size(); ++i) {
    std::vector<std::pair<double, std::uint32_t>> expected;
    for (const Box& box : boxes)
      expected.emplace_back(length(detail::offset_from(box, queries[i])), expected.size());
    std::ranges::sort(expected);
    const auto found = index.ranked(queries[i], {.count = 3});
    ASSERT_EQ(found.size(), 3U);
    EXPECT_EQ(firsts[i].feature, expected[0].second);
    for (std::size_t rank = 0; rank < 3; ++rank) {
      EXPECT_EQ(found[rank].feature, expected[rank].second);
      EXPECT_NEAR(found[rank].distance, expected[rank].first, 1e-12);
    }
  }
  EXPECT_FALSE(FeatureIndex({}).nearest(Point{}));
}

TEST(RoadNetwork, AnswersManyQuestions) {
  const std::vector<Road> roads{
      {.line = {{0, 0}, {1000, 0}}, .cost = 10},
      {.line = {{1000, 0}, {2000, 0}}, .cost = 20, .direction = Direction::forward}};
  const RoadNetwork network(roads);
  const std::vector<Facility> two{{.entrances = {{200, 5}}}, {.entrances = {{600, 5}}, .delay = 1}};
  const auto area_for = [&](std::size_t row, const ServiceAreaOptions& options) {
    return area_of(network.areas(two, options).at(row).polygons);
  };
  const MultiPolygon strip{rectangle(0, 0, 2000, 1)};
  EXPECT_DOUBLE_EQ(area_for(0, {.clip = strip}), 450);
  EXPECT_DOUBLE_EQ(area_for(1, {.breaks = {6}, .clip = strip}), 600);
  EXPECT_DOUBLE_EQ(area_for(1, {.breaks = {6}, .clip = strip, .is_toward = true}), 550);
  EXPECT_DOUBLE_EQ(area_for(1, {.breaks = {6}, .clip = strip, .overlap = Overlap::overlap}), 950);
  EXPECT_DOUBLE_EQ(
      area_for(1,
               {.breaks = {6, 1}, .clip = strip, .overlap = Overlap::dissolve, .has_discs = true}),
      1050);
  EXPECT_TRUE(network.areas(two, {.snap = 4}).empty());

  const ReachedRoad last = network.reached_roads(two, {.breaks = {6}}).back();
  EXPECT_EQ(std::tuple(last.road, last.facility, last.cost_from, last.cost_to),
            std::tuple(1U, 1U, 5.0, 6.0));
  EXPECT_EQ(last.line, (Polyline{{1000, 0}, {1050, 0}}));
}

TEST(RoadNetwork, JoinsAndBarriers) {
  const std::vector<Road> roads{{.line = {{0, 0}, {100, 0}}},
                                {.line = {{50, -20}, {50, 20}}},
                                {.line = {{102, 0}, {110, 0}}}};
  const std::vector<Facility> origin{{.entrances = {{0, 0}}}};
  const auto reached = [&](const NetworkOptions& options) {
    double sum = 0;
    for (const ReachedRoad& road : RoadNetwork(roads, options).reached_roads(origin))
      sum += distance(road.line.front(), road.line.back());
    return sum;
  };
  EXPECT_EQ(reached({}), 100);
  EXPECT_EQ(reached({.joins_crossings = true}), 140);
  EXPECT_EQ(reached({.connect_within = 3}), 108);
  EXPECT_EQ(reached({.barriers = {.points = {{30, 1}}}}), 30);
}

}  // namespace
}  // namespace svd
