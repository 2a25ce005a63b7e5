// The sweep and the topological construction, against the main engine and the papers' experiments.
#include <gtest/gtest.h>

#include <numbers>
#include <set>

#include "diagram/build/other_algorithms.hpp"
#include "diagram/canonical.hpp"
#include "diagram/hard_inputs.hpp"
#include "diagram/topological/builder.hpp"
#include "diagram/verify/verifier.hpp"
#include "svd/edge.hpp"

namespace svd {
namespace {

using detail::Graph;
using hard::Dice;
using hard::Inputs;

Inputs points_of(int count, const std::function<Point(int)>& place) {
  Inputs points;
  for (int i = 0; i < count; ++i) {
    const Point point = place(i);
    points.push_back({point, point});
  }
  return points;
}

Inputs random_points(int count, unsigned seed = 1) {
  Dice dice(seed);
  return points_of(count, [&](int) { return Point{dice.share(), dice.share()}; });
}

Inputs grid_points(int side, double step) {
  return points_of(side * side, [&](int i) {
    const int row = i / side;
    return Point{step * (i % side), step * row};
  });
}

Inputs circle_points(int count) {
  return points_of(count, [&](int i) {
    const double angle = 2 * std::numbers::pi * i / count;
    return Point{std::cos(angle), std::sin(angle)};
  });
}

// Calls `check` with the ends of each hard input, repeats and all, under each motion.
void for_hard_points(unsigned seeds, const std::function<void(const Inputs&)>& check) {
  for (const hard::Family& family : hard::families) {
    for (unsigned seed = 0; seed < hard::seed_count(seeds); ++seed) {
      Dice dice(seed);
      Inputs points;
      for (const auto& [from, to] : family.make(dice)) {
        points.insert(points.end(), {{from, from}, {to, to}});
      }
      for (const auto& motion : hard::motions(dice)) {
        const Inputs moved = hard::moved(points, motion);
        check(moved);
        ASSERT_FALSE(testing::Test::HasFailure()) << hard::site_list(moved);
      }
    }
  }
}

void expect_exact(const Diagram& diagram, const Inputs& inputs) {
  const Diagram exact(inputs);
  EXPECT_EQ(diagram.find_fault(), std::nullopt);
  EXPECT_EQ(diagram.dimension(), exact.dimension());
  EXPECT_TRUE(canonical::sites(diagram) == canonical::sites(exact));
  EXPECT_TRUE(canonical::edges(diagram) == canonical::edges(exact));
}

void expect_exact(Algorithm algorithm, const Inputs& points) {
  expect_exact(Diagram(points, {.algorithm = algorithm}), points);
}

// With SVD_TEST_EFFORT=25, the large cases have a million points.
int large_side() { return static_cast<int>(200 * std::sqrt(hard::seed_count(1))); }

TEST(Sweep, EqualsTheMainEngineOnHardPoints) {
  for_hard_points(100, [](const Inputs& points) { expect_exact(Algorithm::sweep, points); });
}

TEST(Sweep, EqualsTheMainEngineOnAGrid) {
  expect_exact(Algorithm::sweep, grid_points(large_side(), 1));
  expect_exact(Algorithm::sweep, grid_points(40, 0.1));
}

TEST(Sweep, EqualsTheMainEngineOnRandomPoints) {
  expect_exact(Algorithm::sweep, random_points(large_side() * large_side()));
}

TEST(Sweep, EqualsTheMainEngineOnACircle) { expect_exact(Algorithm::sweep, circle_points(2000)); }

TEST(Sweep, LeavesTheFilterOnlyForTies) {
  const DiagramOptions sweep{.algorithm = Algorithm::sweep};
  const DecisionCounts random = Diagram(random_points(5000), sweep).decision_counts();
  EXPECT_EQ(random.exact, 0U);
  EXPECT_LT(random.double_doubles, random.doubles / 1000);
  for (const double step : {1.0, 0.1}) {
    const DecisionCounts grid = Diagram(grid_points(30, step), sweep).decision_counts();
    EXPECT_EQ(grid.exact, 0U);
    EXPECT_LT(grid.double_doubles, grid.structure / 10);
  }
  const Inputs turned = hard::moved(grid_points(30, 1), [](Point p) {
    return Point{2 * p.x - p.y, p.x + 2 * p.y};
  });
  EXPECT_EQ(Diagram(turned, sweep).decision_counts().exact, 0U);
  // Mirror images with long digits, so two circle events have the same irrational height.
  const std::vector<Point> twins{{1, 1}, {2, 0}, {4, 0}, {-1, 1}, {-2, 0}, {-4, 0}};
  const Inputs points = points_of(6, [&](int i) { return twins[i] * 0.1; });
  EXPECT_GT(Diagram(points, sweep).decision_counts().exact, 0U);
}

class PointAlgorithm : public testing::TestWithParam<Algorithm> {};
INSTANTIATE_TEST_SUITE_P(Both, PointAlgorithm,
                         testing::Values(Algorithm::sweep, Algorithm::topological));

TEST_P(PointAlgorithm, TakesFewPointsAndPointsInLine) {
  for (int count = 0; count < 7; ++count) {
    for (const Point step : {Point{0, 0}, Point{1, 0}, Point{0, 1}, Point{2, -3}}) {
      expect_exact(GetParam(), points_of(count, [&](int i) { return step * (i * 3 % 7); }));
    }
  }
}

TEST(Topological, RefusesASegmentAndNamesTheDefault) {
  try {
    const Diagram diagram(Inputs{{{0, 0}, {0, 0}}, {{1, 0}, {2, 2}}},
                          {.algorithm = Algorithm::topological});
    FAIL() << "it took the segment";
  } catch (const InputError& error) {
    EXPECT_NE(std::string(error.what()).find("incremental"), std::string::npos);
  }
}

TEST_P(PointAlgorithm, CanBeCancelled) {
  const auto early = [](double done) { return done == 0 || done == 1; };
  EXPECT_THROW(Diagram(random_points(9000), {.progress = early, .algorithm = GetParam()}),
               Cancelled);
}

TEST_P(PointAlgorithm, IsExactAfterAnInsertion) {
  for_hard_points(10, [](Inputs inputs) {
    Diagram diagram(inputs, {.algorithm = GetParam()});
    const auto sites = canonical::ends_of(diagram, SiteId{0});
    EXPECT_TRUE(diagram.nearest(inputs[0].from).has_value());
    inputs.push_back({inputs.front().from, inputs.back().from});
    diagram.insert(inputs.back());
    expect_exact(diagram, inputs);
    EXPECT_EQ(canonical::ends_of(diagram, SiteId{0}), sites);
  });
}

TEST(Topological, InDoublesEqualsTheExactDiagram) {
  expect_exact(Algorithm::topological, random_points(large_side() * large_side()));
  expect_exact(Algorithm::topological, grid_points(60, 1));
}

TEST(Topological, AnswersEveryQuestionWhenItIsNotExact) {
  int inexact = 0;
  const auto ask = [&](const Inputs& points) {
    const Diagram diagram(points, {.algorithm = Algorithm::topological});
    if (diagram.is_valid()) return;
    ++inexact;
    for (std::uint32_t i = 0; i < diagram.vertex_count(); ++i) {
      EXPECT_GT(vertex_circle(diagram, VertexId{i}).radius, 0);
    }
    EXPECT_LE(edges_of(diagram).size(), diagram.edge_count() / 2);
    EXPECT_EQ(diagram.k_nearest(points[0].from, points.size()).size(), points.size());
  };
  for_hard_points(60, ask);
  ask(circle_points(500));
  ask(points_of(500, [](int i) { return Point{0.1 * i, 0.3 * i}; }));
  EXPECT_GT(inexact, 10);
}

// A number that has no value: every comparison is the toss of a coin.
struct Coin {
  Coin() = default;
  explicit Coin(double /*value*/) {}

  friend Coin operator+(Coin, Coin) { return {}; }
  friend Coin operator-(Coin, Coin) { return {}; }
  friend Coin operator-(Coin) { return {}; }
  friend Coin operator*(Coin, Coin) { return {}; }
  friend bool operator<(Coin, Coin) { return dice.between(0, 99) < percent_true; }

  static inline Dice dice{1};
  static inline int percent_true = 50;
};

template <class Real>
Graph built_in(const Inputs& points) {
  Graph graph;
  graph.sites.inputs.assign(points.begin(), points.end());
  detail::lay_out_points(graph, 1);
  detail::topological::Builder<Real>(graph).build({});
  return graph;
}

// A connected graph with Euler's count of vertices, a closed border for each cell, and no two
// cells that share two edges.
void expect_consistent(const Graph& graph) {
  ASSERT_EQ(graph.triangles.size(), 2 * graph.site_limit() - 4);
  std::vector<detail::SiteRef> reached{detail::SiteRef::infinity()};
  std::vector<bool> is_reached(graph.site_limit());
  is_reached[0] = true;
  std::size_t edges = 0;
  for (std::size_t i = 0; i < reached.size(); ++i) {
    const detail::SiteRef site = reached[i];
    std::set<std::uint32_t> neighbours{site.index()};
    graph.for_each_edge(site, [&](detail::HalfEdge edge) {
      ++edges;
      const detail::SiteRef other = graph.right(edge);
      EXPECT_TRUE(graph.twin(graph.twin(edge)) == edge && graph.left(edge) == site &&
                  graph.left(graph.twin(edge)) == other);
      EXPECT_TRUE(neighbours.insert(other.index()).second);
      if (!is_reached[other.index()]) reached.push_back(other);
      is_reached[other.index()] = true;
    });
  }
  EXPECT_EQ(reached.size(), graph.site_limit());
  EXPECT_EQ(edges, 3 * graph.triangles.size());
}

TEST(Topological, IsConsistentWhenEveryAnswerIsRandom) {
  for (const int percent : {10, 50, 90, 100}) {
    Coin::percent_true = percent;
    const Graph graph = built_in<Coin>(random_points(2000));
    expect_consistent(graph);
    const auto circle = [&](detail::TriangleId id) {
      return detail::circle_in_any_order(graph.sites, graph.vertex(id));
    };
    EXPECT_NE(detail::find_fault(graph, circle, 1), std::nullopt);
  }
}

TEST(Topological, IsConsistentOnOneCircle) {
  for (const int count : {20, 20000}) {
    expect_consistent(built_in<float>(circle_points(count)));
    expect_consistent(built_in<double>(circle_points(count)));
  }
}

TEST(Topological, InSinglePrecisionIsConsistentAndAlmostExact) {
  Dice dice(2);
  const Graph graph = built_in<float>(points_of(
      large_side() * large_side(), [&](int) { return dice.on_grid(0, 1 << 24) * 0x1p-24; }));
  expect_consistent(graph);
  std::size_t wrong = 0;
  for (detail::TriangleId id = 0; id < graph.triangles.size(); ++id) {
    if (detail::has_infinity(graph.triangles[id].sites)) continue;
    for (const detail::HalfEdge twin : graph.triangles[id].twins) {
      const detail::SiteRef other = graph.opposite(twin);
      wrong += !other.is_infinity() && detail::disc_meets(graph, id, other) ? 1 : 0;
    }
  }
  RecordProperty("wrong_half_edges", static_cast<int>(wrong));
  EXPECT_LT(wrong, graph.triangles.size() / 10000);
}

}  // namespace
}  // namespace svd
