#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <thread>

#include "diagram/brute_force.hpp"
#include "diagram/canonical.hpp"
#include "diagram/hard_inputs.hpp"
#include "svd/diagram.hpp"

namespace svd {
namespace {

using hard::Inputs;

InputId owner_at(const Diagram& diagram, Point query) {
  return diagram.nearest(query).value_or(Nearest{~InputId{0}, {}, {}, 0}).input;
}

// Only the inputs that doubles cannot rule out go to the rationals.
InputId brute_owner(const Inputs& inputs, Point query) {
  std::vector<double> gaps;
  for (const auto& [from, to] : inputs) {
    const double x = to.x - from.x;
    const double y = to.y - from.y;
    const double along = (query.x - from.x) * x + (query.y - from.y) * y;
    const double share = from == to ? 0 : std::clamp(along / (x * x + y * y), 0.0, 1.0);
    gaps.push_back(std::hypot(from.x + share * x - query.x, from.y + share * y - query.y));
  }
  const double least = *std::min_element(gaps.begin(), gaps.end());
  Inputs close;
  std::vector<InputId> ids;
  for (InputId id = 0; id < inputs.size(); ++id) {
    if (gaps[id] > least + 1e-6) continue;
    close.push_back(inputs[id]);
    ids.push_back(id);
  }
  return ids[brute::ranking(close, query)[0]];
}

class HardLookUp : public testing::TestWithParam<hard::Family> {};

TEST_P(HardLookUp, RanksInputsAsBruteForceDoes) {
  for (unsigned seed = 0; seed < hard::seed_count(25); ++seed) {
    hard::Dice dice(seed);
    const Inputs original = GetParam().make(dice);
    for (const auto& motion : hard::motions(dice)) {
      const Inputs inputs = hard::moved(original, motion);
      SCOPED_TRACE(hard::site_list(inputs));
      const Diagram diagram(inputs);
      std::vector<Point> queries{inputs[0].from};
      for (int i = 0; i < 8; ++i) {
        const Point twice = dice.on_grid(-4, 12);
        queries.push_back(motion({twice.x / 2, twice.y / 2}));
      }
      for (std::uint32_t i = 0; i < diagram.vertex_count(); i += 7) {
        if (diagram.is_infinite(VertexId{i})) continue;
        const Point center = diagram.circle(VertexId{i}).center;
        if (std::abs(center.x) + std::abs(center.y) < max_coordinate) queries.push_back(center);
      }
      const std::vector<Nearest> batch = diagram.nearest(queries);
      for (std::size_t i = 0; i < queries.size(); ++i) {
        SCOPED_TRACE("query" + hard::site_list({{queries[i], queries[i]}}));
        const std::vector<InputId> expected = brute::ranking(inputs, queries[i]);
        ASSERT_EQ(batch[i].input, expected[0]);
        std::vector<InputId> found;
        for (const Nearest& next : diagram.k_nearest(queries[i], 99)) found.push_back(next.input);
        ASSERT_EQ(found, expected);
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(LookUp, HardLookUp, testing::ValuesIn(hard::families),
                         [](const auto& test) { return std::string(test.param.name); });

TEST(LookUp, HalvesAWedgeUnlessAPointTakesIt) {
  Diagram diagram(Inputs{{{0, 0}, {0, -5}}, {{0, 0}, {-3, -3}}, {{-5, 0}, {0, 0}}});
  EXPECT_EQ(owner_at(diagram, {2, 1}), 0);
  EXPECT_EQ(owner_at(diagram, {1, 2}), 2);
  EXPECT_EQ(owner_at(diagram, {2, 2}), 0);
  diagram.insert(Point{0, 0});
  EXPECT_EQ(owner_at(diagram, {2, 1}), 3);
}

TEST(LookUp, GivesTheNearestPointAndDistance) {
  const Diagram diagram(Inputs{{{0, 0}, {8, 6}}, {{20, 0}, {20, 0}}, {{0, 30}, {9, 30}}});
  const std::vector<Nearest> found = diagram.within({1, 7}, 23);
  ASSERT_EQ(found.size(), 3);
  EXPECT_DOUBLE_EQ(found[0].point.x, 4);
  EXPECT_DOUBLE_EQ(found[0].point.y, 3);
  EXPECT_DOUBLE_EQ(found[0].distance, 5);
  EXPECT_EQ(found[1].point, (Point{20, 0}));
  EXPECT_EQ(found[2].distance, 23);
  EXPECT_EQ(diagram.within({1, 7}, 22).size(), 2);
  EXPECT_TRUE(diagram.k_nearest({1, 7}, 0).empty());
}

// Two segments in line leave their shared end a cell of no width, on which they tie.
TEST(LookUp, BreaksTiesAtAPointThatOnceHadALargeCell) {
  Inputs ring{{{0, 0}, {1, 0}}};
  for (int i = 0; i < 200; ++i) {
    const Point rim{50 * std::cos(i * 0.0314), 50 * std::sin(i * 0.0314)};
    ring.push_back({rim, rim});
  }
  Diagram diagram(ring);
  diagram.insert(Segment{{0, 0}, {-1, 0}});
  diagram.insert(Point{-0.5, 0});
  for (const double y : {-3, 3}) EXPECT_EQ(owner_at(diagram, {0, y}), 0);
}

TEST(LookUp, DecidesExactlyWhatIsWithinADistance) {
  for (int size = 1; size < 40; ++size) {
    const Diagram diagram(Inputs{{{0, 0}, {4.0 * size, 3.0 * size}}});
    for (int step = 0; step <= size; ++step) {
      const Point on{4.0 * step, 3.0 * step};
      ASSERT_EQ(diagram.within(on, 0).size(), 1);
      ASSERT_EQ(diagram.within(on, 0)[0].distance, 0);
      ASSERT_TRUE(diagram.within({std::nextafter(on.x, -1), on.y}, 0).empty());
      ASSERT_EQ(diagram.within({on.x - 3, on.y + 4}, 5).size(), 1);
      ASSERT_TRUE(diagram.within({on.x - 3, on.y + 4}, std::nextafter(5, 0)).empty());
    }
    EXPECT_EQ(diagram.within({-1e50, 0}, HUGE_VAL).size(), 1);
    EXPECT_TRUE(diagram.within({0, 0}, -1e-300).empty());
  }
}

TEST(LookUp, MeasuresFromTheShortestSegments) {
  const double tiny = std::numeric_limits<double>::denorm_min();
  const Diagram diagram(Inputs{{{-tiny, -tiny}, {tiny, tiny}}});
  EXPECT_DOUBLE_EQ(diagram.k_nearest({-1, 1}, 1)[0].distance, std::numbers::sqrt2);
}

TEST(LookUp, FindsNothingInAnEmptyDiagram) {
  const Diagram diagram;
  EXPECT_FALSE(diagram.nearest({0, 0}));
  EXPECT_TRUE(diagram.k_nearest({0, 0}, 3).empty());
  EXPECT_THROW(static_cast<void>(diagram.nearest(std::vector<Point>{{0, 0}})), InputError);
}

// Cells with hundreds of neighbours, on a grid, so that queries fall on their edges and vertices.
std::vector<Inputs> large_cells() {
  Inputs shore{{{-200, 0}, {200, 0}}};
  Inputs hub;
  Inputs fan;
  Inputs ring{{{0, 0}, {0, 0}}};
  for (int i = -60; i <= 60; ++i) {
    const double x = 3.0 * i;
    shore.push_back({{x, 4.0 + i % 2}, {x + 2, 4}});
    shore.push_back({{x, -6}, {x, i % 40 == 1 ? 1.0 : -6.0}});
    hub.push_back({{0, 0}, {x, i % 2 == 0 ? 90.0 : -90.0}});
    fan.push_back({{0, 0}, {x, -40}});
    const double angle = i * std::numbers::pi / 60;
    const Point rim{100 * std::cos(angle), 100 * std::sin(angle)};
    ring.push_back({rim, rim});
    if (i > 0) fan.push_back({rim, rim});
  }
  return {shore, hub, fan, ring};
}

TEST(LookUp, IsRightInLargeCellsWhileTheyGrow) {
  hard::Dice dice(5);
  for (Inputs inputs : large_cells()) {
    for (unsigned round = 0; round < hard::seed_count(2); ++round) {
      Diagram diagram({.upper_levels = round % 2 == 0 ? UpperLevels::points : UpperLevels::sites});
      Inputs so_far;
      for (const Segment& input : inputs) {
        diagram.insert(input);
        so_far.push_back(input);
        for (const int reach : {8, 150}) {
          const Point query{1.0 * dice.between(-150, 150), 1.0 * dice.between(-reach, reach)};
          ASSERT_EQ(owner_at(diagram, query), brute_owner(so_far, query));
        }
      }
      const Diagram bulk(inputs);
      ASSERT_EQ(diagram.find_fault(), std::nullopt);
      ASSERT_EQ(canonical::edges(diagram), canonical::edges(bulk));
      for (int i = 0; i < 300; ++i) {
        const Point query = i == 0 ? Point{} : dice.on_grid(-i / 2, i / 2);
        ASSERT_EQ(owner_at(bulk, query), brute_owner(inputs, query));
      }
      dice.shuffle(inputs);
    }
  }
}

// With so many sites, some neighbours are stored over 2^15 places apart.
TEST(LookUp, IsRightAllOverALargeLattice) {
  constexpr int side = 140;
  Inputs dashes;
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column) {
      dashes.push_back({{10.0 * column - 2, 10.0 * row}, {10.0 * column + 2, 10.0 * row}});
    }
  }
  const Diagram diagram(dashes);
  for (InputId i = 0; i < dashes.size(); ++i) {
    const Point start = dashes[i].from;
    for (const Point step : {Point{-2.9, 4.9}, {6.9, 1}, {1, -4.9}, {6.9, -4.9}}) {
      ASSERT_EQ(owner_at(diagram, {start.x + step.x, start.y + step.y}), i);
    }
  }
}

TEST(LookUp, IsSafeFromManyThreadsAtOnce) {
  hard::Dice dice(6);
  Inputs inputs;
  std::vector<Point> queries;
  std::vector<InputId> expected;
  for (int i = 0; i < 2000; ++i) {
    const Point from = dice.on_grid(0, 999);
    inputs.push_back({from, {from.x + dice.between(-9, 9), from.y + dice.between(-9, 9)}});
  }
  for (int i = 0; i < 400; ++i) {
    queries.push_back(dice.on_grid(-200, 1200));
    expected.push_back(brute_owner(inputs, queries.back()));
  }
  const Diagram diagram(inputs);
  std::vector<std::vector<InputId>> found(4);
  std::vector<std::thread> threads;
  threads.reserve(found.size());
  for (auto& answers : found) {
    threads.emplace_back([&] {
      for (const Point query : queries) answers.push_back(owner_at(diagram, query));
    });
  }
  for (std::thread& thread : threads) thread.join();
  for (const auto& answers : found) EXPECT_EQ(answers, expected);
}

}  // namespace
}  // namespace svd
