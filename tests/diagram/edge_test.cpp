// Ready geometry: edges worked out on paper, and every edge of hard inputs against brute force.
#include "svd/edge.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "base/orientation.hpp"
#include "base/vector2.hpp"
#include "diagram/hard_inputs.hpp"

namespace svd {
namespace {

Edge only_parabola(const Diagram& diagram) {
  std::vector<Edge> edges = edges_of(diagram);
  std::erase_if(edges, [](const Edge& edge) { return edge.shape() != EdgeShape::parabola; });
  EXPECT_EQ(edges.size(), 1U);
  return edges.at(0);
}

// y = x^2 / 4 + 1, from x = -4 to 4.
const hard::Inputs point_over_segment{{{-4, 0}, {4, 0}}, {{0, 2}, {0, 2}}};

TEST(Edge, TwoPointsShareALine) {
  const Diagram diagram(hard::Inputs{{{0, 0}, {0, 0}}, {{6, 0}, {6, 0}}});
  const std::vector<Edge> edges = edges_of(diagram);
  ASSERT_EQ(edges.size(), 1U);
  EXPECT_EQ(edges[0].shape(), EdgeShape::line);
  EXPECT_EQ(edges[0].min_clearance(), 3);
  EXPECT_TRUE(std::isinf(edges[0].max_clearance()));
  const double up = diagram.site(edges[0].left_site()).from.x == 0 ? 4 : -4;
  EXPECT_EQ(edges[0].sample({.max_clearance = 5}),
            (std::vector<Path>{{{{3, -up}, 5}, {{3, up}, 5}}}));
  EXPECT_TRUE(edges[0].sample({.max_clearance = 2}).empty());
  EXPECT_THROW((void)edges[0].sample(), UsageError);
}

TEST(Edge, APointAndASegmentShareAParabola) {
  const Diagram diagram(point_over_segment);
  const Edge parabola = only_parabola(diagram);
  EXPECT_EQ(parabola.origin(), (Point{0, 2}));
  EXPECT_EQ(parabola.apex(), (Point{0, 1}));
  EXPECT_EQ(parabola.min_clearance(), 1);
  EXPECT_EQ(parabola.max_clearance(), 5);

  const std::vector<Edge> border = border_of(diagram, diagram.nearest({0, 2})->site);
  ASSERT_EQ(border.size(), 3U);
  EXPECT_EQ(border[0].shape(), EdgeShape::ray);
  EXPECT_EQ(border[0].end().center, (Point{-4, 5}));
  EXPECT_EQ(border[2].start().center, (Point{4, 5}));
  EXPECT_THROW((void)border_of(diagram, SiteId{4}), UsageError);
}

TEST(Edge, NamesItsFourDefiningSites) {
  const Diagram diagram(point_over_segment);
  Edge parabola = only_parabola(diagram);
  if (parabola.start().center.x > 0) parabola = Edge(diagram, diagram.twin(parabola.id()));
  EXPECT_EQ(diagram.site(parabola.left_site()).from, (Point{0, 2}));
  EXPECT_TRUE(diagram.is_segment(parabola.right_site()));
  EXPECT_EQ(diagram.site(parabola.start_site()).from, (Point{-4, 0}));
  EXPECT_EQ(diagram.site(parabola.end_site()).from, (Point{4, 0}));

  const std::vector<Edge> border = border_of(diagram, parabola.left_site());
  EXPECT_EQ(border.front().start_site(), site_at_infinity);
  EXPECT_EQ(border.back().end_site(), site_at_infinity);
}

TEST(Edge, ABoxCanCutAParabolaInTwo) {
  const Diagram diagram(point_over_segment);
  const std::vector<Path> paths = only_parabola(diagram).sample({.box = Box{{-3, 2}, {3, 9}}});
  ASSERT_EQ(paths.size(), 2U);
  EXPECT_EQ(std::abs(paths[0].front().center.x), 3);
  EXPECT_DOUBLE_EQ(paths[0].front().center.y, 3.25);
  EXPECT_DOUBLE_EQ(std::abs(paths[0].back().center.x), 2);
  EXPECT_EQ(paths[0].back().center.y, 2);
  EXPECT_EQ(paths[1].back().center.x, -paths[0].front().center.x);
}

TEST(Edge, ChordsKeepToTheTolerance) {
  for (const double height : {1e-9, 1e-3, 2.0, 50.0}) {
    const Diagram diagram(hard::Inputs{{{-40, 0}, {40, 0}}, {{0, height}, {0, height}}});
    for (const double tolerance : {0.0, 1e-4, 0.01, 10.0}) {
      const Path path =
          only_parabola(diagram).sample({.tolerance = tolerance, .max_clearance = 200}).at(0);
      for (std::size_t i = 1; i < path.size(); ++i) {
        // A parabola is farthest from its chord halfway along the directrix.
        const double x = (path[i - 1].center.x + path[i].center.x) / 2;
        const Point farthest{x, (x * x / height + height) / 2};
        EXPECT_LE(distance(nearest_point({path[i - 1].center, path[i].center}, farthest), farthest),
                  tolerance > 0 ? tolerance : farthest.y / 1000);
      }
    }
  }
}

TEST(Edge, AParabolaTooNarrowForItsVerticesStillHasBothArms) {
  const Diagram diagram(hard::Inputs{{{0, 0}, {3, 1}}, {{1, 1.0 / 3}, {1, 1.0 / 3}}});
  const Edge needle = only_parabola(diagram);
  EXPECT_GT(needle.start().radius, 1e15);
  EXPECT_GT(needle.end().radius, 1e15);
  EXPECT_LT(needle.min_clearance(), 1e-16);
}

void expect_midway(const Diagram& diagram, const Edge& edge, const Circle& circle, double noise) {
  for (const SiteId id : {edge.left_site(), edge.right_site()}) {
    const Site site = diagram.site(id);
    ASSERT_NEAR(distance(nearest_point({site.from, site.to}, circle.center), circle.center),
                circle.radius, noise);
  }
  for (InputId i = 0; i < diagram.input_count(); ++i) {
    ASSERT_GE(distance(nearest_point(diagram.input(i), circle.center), circle.center),
              circle.radius - noise);
  }
}

TEST(Edge, SamplesAreCentresOfEmptyCirclesAndTheSameForTwins) {
  for (const hard::Family& family : hard::families) {
    for (unsigned seed = 0; seed < 60; ++seed) {
      SCOPED_TRACE(family.name + (" " + std::to_string(seed)));
      hard::Dice dice(seed);
      const hard::Inputs inputs = family.make(dice);
      const Diagram diagram(inputs);
      const Point middle = inputs.front().from;
      const Box box{middle - Point{3, 2.5}, middle + Point{2, 7}};
      for (const Edge& edge : edges_of(diagram)) {
        for (const Sampling& sampling :
             {Sampling{.tolerance = 0.05, .box = box}, Sampling{.max_clearance = 2}}) {
          std::vector<Path> paths = edge.sample(sampling);
          for (Path& path : paths) {
            for (const Circle& circle : path) {
              ASSERT_NO_FATAL_FAILURE(expect_midway(diagram, edge, circle, 1e-8));
            }
            std::reverse(path.begin(), path.end());
          }
          std::reverse(paths.begin(), paths.end());
          ASSERT_EQ(Edge(diagram, diagram.twin(edge.id())).sample(sampling), paths);
        }
      }
    }
  }
}

TEST(Edge, RefusesSamplingThatMeansNothing) {
  const Diagram diagram(hard::Inputs{{{-9, 0}, {9, 0}}, {{0, 2}, {0, 2}}});
  const Box plane{{-HUGE_VAL, -HUGE_VAL}, {HUGE_VAL, HUGE_VAL}};
  for (const Edge& edge : edges_of(diagram)) {
    for (const Sampling& sampling :
         {Sampling{.tolerance = -1, .max_clearance = 5},
          Sampling{.tolerance = NAN, .max_clearance = 5},
          Sampling{.tolerance = HUGE_VAL, .max_clearance = 5}, Sampling{.max_clearance = NAN},
          Sampling{.box = plane}, Sampling{.box = Box{{0, NAN}, {1, 1}}}}) {
      EXPECT_THROW(static_cast<void>(edge.sample(sampling)), UsageError);
    }
    EXPECT_TRUE(edge.sample({.box = Box{}}).empty());
  }
}

TEST(CrossProduct, IsExactWhereDoublesAreNot) {
  constexpr double least = std::numeric_limits<double>::denorm_min();
  EXPECT_EQ(detail::orientation({0, 0}, {3, 1}, {1, 1.0 / 3}), -1);
  EXPECT_EQ(detail::orientation({0.1, 0.1}, {7e20, 7e20}, {3.3, 3.3}), 0);
  EXPECT_EQ(detail::orientation({least, 0}, {2, 2}, {1, 1}), 1);
  EXPECT_DOUBLE_EQ(detail::signed_distance({{0, 0}, {3, 4}}, {3, 4 + 0x1p-50}), 0.6 * 0x1p-50);
}

}  // namespace
}  // namespace svd
