#include "svd/diagram.hpp"

#include <gtest/gtest.h>
#include <tbb/task_group.h>

#include <cmath>
#include <limits>
#include <numbers>
#include <set>

#include "diagram/brute_force.hpp"
#include "diagram/canonical.hpp"
#include "diagram/hard_inputs.hpp"

namespace svd {
namespace {

using hard::Inputs;

std::set<std::array<double, 3>> finite_circles(const Diagram& diagram) {
  std::set<std::array<double, 3>> circles;
  for (std::uint32_t i = 0; i < diagram.vertex_count(); ++i) {
    if (diagram.is_infinite(VertexId{i})) continue;
    const Circle circle = diagram.circle(VertexId{i});
    circles.insert({circle.center.x, circle.center.y, circle.radius});
  }
  return circles;
}

// Each circle must reach its three sites, and no input may be nearer than that. The only slack is
// for the rounding of the numbers that are read.
void expect_empty_circles(const Diagram& diagram, const Inputs& inputs) {
  const auto gap = [](const Segment& segment, Point center) {
    return mpf_class(sqrt(mpf_class(brute::squared_distance(segment, brute::exactly(center)), 128)))
        .get_d();
  };
  for (std::uint32_t i = 0; i < diagram.vertex_count(); ++i) {
    if (diagram.is_infinite(VertexId{i})) continue;
    const auto [center, radius] = diagram.circle(VertexId{i});
    const double slack = (std::abs(center.x) + std::abs(center.y) + radius) * 0x1p-51;
    for (const Segment& input : inputs) ASSERT_GE(gap(input, center), radius - slack);
    EdgeId edge = diagram.first_edge(VertexId{i});
    for (int k = 0; k < 3; ++k, edge = diagram.twin(diagram.previous(edge))) {
      ASSERT_EQ(diagram.start(edge), VertexId{i});
      const Site site = diagram.site(diagram.left_site(edge));
      const double rounding =
          (std::hypot(site.from.x, site.from.y) + std::hypot(site.to.x, site.to.y)) * 0x1p-52;
      ASSERT_LE(gap({site.from, site.to}, center), radius + slack + rounding);
    }
  }
}

class HardInput : public testing::TestWithParam<hard::Family> {};

TEST_P(HardInput, AgreesWithBruteForceInAnyOrder) {
  for (unsigned seed = 0; seed < hard::seed_count(70); ++seed) {
    hard::Dice dice(seed);
    const Inputs original = GetParam().make(dice);
    for (const auto& motion : hard::motions(dice)) {
      Inputs inputs = hard::moved(original, motion);
      SCOPED_TRACE("seed " + std::to_string(seed) + hard::site_list(inputs));
      const Diagram bulk(inputs);
      ASSERT_EQ(bulk.find_fault(), std::nullopt);
      ASSERT_EQ(canonical::sites(bulk), brute::arrangement(inputs));
      ASSERT_NO_FATAL_FAILURE(expect_empty_circles(bulk, inputs));

      dice.shuffle(inputs);
      SCOPED_TRACE("shuffled" + hard::site_list(inputs));
      const Diagram shuffled(inputs);
      const int in_bulk = std::max(0, dice.between(-9, static_cast<int>(inputs.size()) - 1));
      const Diagram online = canonical::inserted_one_by_one(inputs, in_bulk);
      ASSERT_EQ(online.find_fault(), std::nullopt);
      ASSERT_EQ(canonical::sites(online), canonical::sites(shuffled));
      ASSERT_EQ(online.crossing_count(), bulk.crossing_count());
      ASSERT_EQ(online.dimension(), bulk.dimension());
      const auto edges = canonical::edges(bulk);
      ASSERT_EQ(canonical::edges(shuffled), edges);
      ASSERT_EQ(canonical::edges(online), edges);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Diagram, HardInput, testing::ValuesIn(hard::families),
                         [](const auto& test) { return std::string(test.param.name); });

TEST(Diagram, FewSitesAreOrdinary) {
  const std::vector<std::pair<Inputs, int>> cases{
      {{}, -1},
      {{{{1, 2}, {1, 2}}, {{1, 2}, {1, 2}}}, 0},
      {{{{1, 2}, {3, 4}}}, 1},
      {{{{0, 0}, {2, 2}}, {{5, 5}, {5, 5}}, {{3, 3}, {1, 1}}}, 1},
      {{{{0, 0}, {2, 2}}, {{5, 4}, {5, 4}}}, 2}};
  for (const auto& [inputs, dimension] : cases) {
    for (const Diagram& diagram : {Diagram(inputs), canonical::inserted_one_by_one(inputs)}) {
      EXPECT_EQ(diagram.dimension(), dimension);
      EXPECT_EQ(diagram.input_count(), inputs.size());
      EXPECT_EQ(diagram.find_fault(), std::nullopt);
    }
  }
}

TEST(Diagram, FindsTheIncircleOfATriangle) {
  const Diagram diagram(Inputs{{{0, 0}, {4, 0}}, {{4, 0}, {0, 3}}, {{0, 3}, {0, 0}}});
  const std::set<std::array<double, 3>> expected{{0, 0, 0}, {4, 0, 0}, {0, 3, 0}, {1, 1, 1}};
  EXPECT_EQ(finite_circles(diagram), expected);
}

TEST(Diagram, RoundsVerticesToTheNearestDouble) {
  const Diagram diagram(Inputs{{{-1, -1}, {-1, -1}}, {{1, -1}, {1, -1}}, {{1, 1}, {1, 1}}});
  const std::set<std::array<double, 3>> expected{{0, 0, std::numbers::sqrt2}};
  EXPECT_EQ(finite_circles(diagram), expected);
}

TEST(Diagram, NamesSitesInputsAndNeighbours) {
  const Diagram diagram(Inputs{{{4, 0}, {0, 0}}, {{0, 0}, {4, 0}}, {{1, 3}, {1, 3}}});
  const SiteId road = diagram.nearest({2, 1}).value_or(Nearest{}).site;
  const SiteId well = diagram.nearest({1, 4}).value_or(Nearest{}).site;
  const Site site = diagram.site(road);
  EXPECT_EQ(site.kind, SiteKind::segment);
  EXPECT_EQ(site.direction, (Point{1, 0}));
  const auto inputs = diagram.inputs_of(road);
  ASSERT_EQ(inputs.size(), 2);
  EXPECT_TRUE(inputs[0].is_reversed);
  EXPECT_FALSE(inputs[1].is_reversed);
  std::vector<SiteId> expected{site.from_site, site.to_site, well};
  std::sort(expected.begin(), expected.end());
  EXPECT_EQ(diagram.neighbours(road), expected);

  EdgeId edge = diagram.first_edge(road);
  while (diagram.right_site(edge) != well) edge = diagram.next(edge);
  EXPECT_EQ(diagram.side(edge), Side::left);
}

TEST(Diagram, RefusesCoordinatesOutOfRange) {
  for (const double bad : {std::numeric_limits<double>::quiet_NaN(), HUGE_VAL, -2e50}) {
    EXPECT_THROW(Diagram(Inputs{{{0, 0}, {1, bad}}}), InputError);
    Diagram diagram(Inputs{{{0, 0}, {1, 1}}});
    EXPECT_THROW(diagram.insert(Point{bad, 0}), InputError);
    EXPECT_THROW(static_cast<void>(diagram.nearest({bad, 0})), InputError);
    EXPECT_EQ(diagram.input_count(), 1);
  }
}

TEST(Diagram, IsExactAcrossTheWholeRange) {
  const double tiny = std::numeric_limits<double>::denorm_min();
  const Inputs inputs{{{-max_coordinate, -max_coordinate}, {max_coordinate, max_coordinate}},
                      {{0, tiny}, {tiny, 0}},
                      {{-tiny, 3 * tiny}, {1, -1e-200}},
                      {{5 * tiny, -tiny}, {5 * tiny, -tiny}}};
  const Diagram diagram(inputs);
  EXPECT_EQ(diagram.find_fault(), std::nullopt);
  EXPECT_EQ(canonical::sites(diagram), brute::arrangement(inputs));
  EXPECT_EQ(canonical::edges(canonical::inserted_one_by_one(inputs)), canonical::edges(diagram));
}

TEST(Diagram, NamesTheOffendersWhenPromisedNoCrossings) {
  const Inputs clean{{{0, 0}, {4, 0}}, {{4, 0}, {4, 4}}, {{4, 0}, {0, 0}}, {{9, 9}, {9, 9}}};
  const DiagramOptions options{.crossings = Crossings::reject};
  EXPECT_TRUE(Diagram(clean, options).is_valid());
  const std::vector<std::pair<Segment, InputId>> offenders{{{{3, 2}, {5, 2}}, 1},
                                                           {{{4, 2}, {5, 2}}, 1},
                                                           {{{4, 3}, {4, 3}}, 1},
                                                           {{{4, 3}, {4, 6}}, 1},
                                                           {{{8, 8}, {10, 10}}, 3}};
  for (const auto& [offender, other] : offenders) {
    Inputs inputs = clean;
    inputs.push_back(offender);
    for (const std::size_t in_bulk : {clean.size(), inputs.size()}) {
      try {
        canonical::inserted_one_by_one(inputs, in_bulk, options);
        ADD_FAILURE() << hard::site_list(inputs);
      } catch (const CrossingError& error) {
        EXPECT_EQ(std::pair(error.first(), error.second()), std::pair(other, InputId{4}));
      }
    }
  }
}

Inputs lattice(int lines) {
  Inputs inputs;
  for (int i = 0; i < lines; ++i) {
    inputs.push_back({{-1, 1.0 * i}, {1.0 * lines, 1.0 * i}});
    inputs.push_back({{1.0 * i, -1}, {1.0 * i, 1.0 * lines}});
  }
  return inputs;
}

TEST(Diagram, StopsAtTheLimitOfCrossings) {
  EXPECT_EQ(Diagram(lattice(10), {.max_crossings = 100}).crossing_count(), 100);
  EXPECT_THROW(Diagram(lattice(10), {.max_crossings = 99}), TooManyCrossings);
}

TEST(Diagram, ReportsProgressAndCanBeCancelled) {
  std::vector<double> reports;
  const Diagram diagram(lattice(60), {.progress = [&](double done) {
                          reports.push_back(done);
                          return true;
                        }});
  EXPECT_TRUE(std::is_sorted(reports.begin(), reports.end()));
  EXPECT_EQ(reports.back(), 1);
  EXPECT_THROW(Diagram(lattice(60), {.progress = [](double done) { return done < 0.8; }}),
               Cancelled);
}

TEST(Diagram, SettlesTheTiesOfAGridWithoutGmp) {
  const DecisionCounts counts = Diagram(lattice(20)).decision_counts();
  EXPECT_GT(counts.structure, 0);
  EXPECT_GT(counts.double_doubles, 0);
  EXPECT_EQ(counts.exact, 0);
}

// Large enough to be built in blocks, with roads that cross and overlap at their borders.
void expect_same_on_any_threads(const Inputs& inputs) {
  const Diagram one(inputs, {.threads = 1});
  const Diagram many(inputs, {.threads = 4});
  ASSERT_EQ(many.find_fault(), std::nullopt);
  ASSERT_EQ(one.edge_count(), many.edge_count());
  for (std::uint32_t i = 0; i < one.edge_count(); ++i) {
    ASSERT_EQ(one.twin(EdgeId{i}), many.twin(EdgeId{i}));
    ASSERT_EQ(one.left_site(EdgeId{i}), many.left_site(EdgeId{i}));
  }
}

TEST(Diagram, IsTheSameOnAnyNumberOfThreads) {
  hard::Dice dice(1);
  Inputs inputs;
  while (inputs.size() < 36000) {
    Point at = dice.on_grid(0, 20000);
    for (int steps = dice.between(1, 9); steps > 0; --steps) {
      const Point step = dice.on_grid(-20, 20);
      inputs.push_back({at, {at.x + step.x, at.y + step.y}});
      at = inputs.back().to;
    }
  }
  expect_same_on_any_threads(inputs);
}

// Long segments advance side by side. On a small grid they also overlap, and cross in threes.
TEST(Diagram, OfManyCrossingsIsTheSameOnAnyNumberOfThreads) {
  for (const int size : {12, 1000000}) {
    hard::Dice dice(size);
    Inputs inputs;
    while (inputs.size() < 240) inputs.push_back({dice.on_grid(0, size), dice.on_grid(0, size)});
    expect_same_on_any_threads(inputs);
    const Diagram online = canonical::inserted_one_by_one(inputs);
    const std::size_t crossings = online.crossing_count();
    const Diagram bulk(inputs, {.max_crossings = crossings});
    EXPECT_EQ(bulk.crossing_count(), crossings);
    EXPECT_EQ(canonical::sites(bulk), canonical::sites(online));
    EXPECT_THROW(Diagram(inputs, {.max_crossings = crossings - 1}), TooManyCrossings);
  }
}

// oneTBB skips the rest of a cancelled group's work, and by default that of the groups inside it.
TEST(Diagram, FinishesItsWorkInsideACancelledTaskGroup) {
  hard::Dice dice(2);
  Inputs inputs;
  std::vector<Point> queries;
  for (int i = 0; i < 20000; ++i) {
    queries.push_back({dice.share(), dice.share()});
    inputs.push_back({queries.back(), queries.back()});
  }
  std::optional<Diagram> diagram;
  std::vector<Nearest> answers;
  tbb::task_group group;
  group.run_and_wait([&] {
    group.cancel();
    answers = diagram.emplace(inputs).nearest(queries);
  });
  ASSERT_EQ(answers.size(), inputs.size());
  for (InputId id = 0; id < inputs.size(); ++id) ASSERT_EQ(answers[id].input, id);
}

}  // namespace
}  // namespace svd
