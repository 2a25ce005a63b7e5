// After any removals and insertions, a diagram is the one that a bulk build of what is left gives.
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <numeric>

#include "diagram/canonical.hpp"
#include "diagram/hard_inputs.hpp"
#include "svd/diagram.hpp"

namespace svd::removal {
namespace {

using hard::Inputs;

// A diagram, and the ids of the inputs that it should still hold.
class Live {
 public:
  explicit Live(const Inputs& inputs, const DiagramOptions& options = {})
      : diagram(inputs, options), ids(inputs.size()) {
    std::iota(ids.begin(), ids.end(), 0);
  }

  void insert(const Segment& input) { ids.push_back(diagram.insert(input)); }
  void remove(InputId id) {
    diagram.remove(id);
    std::erase(ids, id);
  }
  void remove_any(hard::Dice& dice) {
    remove(ids[dice.between(0, static_cast<int>(ids.size()) - 1)]);
  }

  [[nodiscard]] Diagram rebuilt() const {
    Inputs left;
    for (const InputId id : ids) left.push_back(diagram.input(id));
    return Diagram(left);
  }

  void expect_as_rebuilt() const {
    const Diagram bulk = rebuilt();
    auto sites = canonical::sites(bulk);
    for (auto& site : sites) {
      for (InputId& input : site.second) input = ids[input];
    }
    ASSERT_EQ(canonical::sites(diagram), sites);
    ASSERT_EQ(canonical::edges(diagram), canonical::edges(bulk));
    ASSERT_EQ(diagram.crossing_count(), bulk.crossing_count());
    ASSERT_EQ(diagram.dimension(), bulk.dimension());
  }

  void expect_same_answers(const std::vector<Point>& queries) const {
    const Diagram bulk = rebuilt();
    const auto expect_same = [&](const Nearest& found, const Nearest& truth) {
      EXPECT_EQ(std::tuple(found.input, found.distance, found.point.x, found.point.y),
                std::tuple(ids[truth.input], truth.distance, truth.point.x, truth.point.y));
    };
    for (const Point query : queries) {
      const auto found = diagram.k_nearest(query, 3);
      const auto truth = bulk.k_nearest(query, 3);
      ASSERT_EQ(found.size(), truth.size());
      for (std::size_t i = 0; i < truth.size(); ++i) expect_same(found[i], truth[i]);
      if (const auto alone = diagram.nearest(query)) expect_same(*alone, truth.at(0));
    }
  }

  Diagram diagram;
  std::vector<InputId> ids;
};

class Removal : public testing::TestWithParam<hard::Family> {};

TEST_P(Removal, MixedWithInsertionsEqualsABulkBuild) {
  for (unsigned seed = 0; seed < hard::seed_count(40); ++seed) {
    hard::Dice dice(seed);
    const Inputs original = GetParam().make(dice);
    const Inputs inputs = hard::moved(original, hard::motions(dice)[seed % 4]);
    const int last = static_cast<int>(inputs.size()) - 1;
    std::string steps = "seed " + std::to_string(seed) + hard::site_list(inputs);
    Live live(inputs);
    for (int insertions = last; insertions > 0 || !live.ids.empty();) {
      if (live.ids.empty() || (insertions > 0 && dice.between(0, 1) == 0)) {
        live.insert(inputs[dice.between(0, last)]);
        --insertions;
      } else {
        live.remove_any(dice);
      }
      steps += "\nthen " + testing::PrintToString(live.ids);
      SCOPED_TRACE(steps);
      ASSERT_EQ(live.diagram.find_fault(), std::nullopt);
      live.expect_as_rebuilt();
      const Segment& a = inputs[dice.between(0, last)];
      live.expect_same_answers({a.from, {a.to.x, inputs[dice.between(0, last)].from.y}});
      if (HasFailure()) return;
    }
    EXPECT_EQ(live.diagram.site_count(), 0);
  }
}

INSTANTIATE_TEST_SUITE_P(Diagram, Removal, testing::ValuesIn(hard::families),
                         [](const auto& test) { return std::string(test.param.name); });

TEST(Remove, KeepsACrossingThatOtherInputsMakeToo) {
  // All pass through (1/3, 1/3). Whichever two defined it, it lasts while any two are left.
  const Inputs inputs{{{0, 0}, {1, 1}}, {{0, 1}, {1, -1}}, {{1, 0}, {-1, 1}}};
  for (InputId first = 0; first < 3; ++first) {
    Diagram diagram(inputs);
    diagram.remove(first);
    EXPECT_EQ(diagram.crossing_count(), 1);
    EXPECT_EQ(diagram.segment_site_count(), 4);
    diagram.remove((first + 1) % 3);
    EXPECT_EQ(diagram.crossing_count(), 0);
    EXPECT_EQ(diagram.segment_site_count(), 1);
  }
}

TEST(Remove, LeavesACrossingWhereAnInputEnded) {
  Diagram diagram(Inputs{{{0, 0}, {2, 2}}, {{0, 2}, {2, 0}}, {{1, 1}, {1, 5}}});
  EXPECT_EQ(diagram.crossing_count(), 0);
  diagram.remove(2);
  EXPECT_EQ(diagram.site(diagram.k_nearest({1, 1}, 1)[0].site).kind, SiteKind::crossing);
  EXPECT_EQ(diagram.insert(Point{1, 1}), 3);
  EXPECT_EQ(diagram.crossing_count(), 0);
}

TEST(Remove, RefusesAnUnknownOrRemovedId) {
  Diagram diagram(Inputs{{{0, 0}, {2, 2}}, {{5, 5}, {5, 5}}});
  EXPECT_THROW(diagram.remove(2), UsageError);
  diagram.remove(0);
  EXPECT_THROW(diagram.remove(0), UsageError);
  const Diagram copy = diagram;
  EXPECT_TRUE(copy.is_removed(0));
  EXPECT_FALSE(copy.is_removed(1));
  EXPECT_EQ(copy.input_count(), 2);
  EXPECT_EQ(copy.within({0, 0}, 100).size(), 1);
}

TEST(Remove, MakesRoomWhereCrossingsAreRejected) {
  Diagram diagram(Inputs{{{0, 0}, {4, 0}}, {{4, 0}, {9, 0}}}, {.crossings = Crossings::reject});
  diagram.remove(0);
  EXPECT_EQ(diagram.insert({{2, -1}, {2, 1}}), 2);
  try {
    diagram.insert({{4, -1}, {4, 1}});
    ADD_FAILURE();
  } catch (const CrossingError& error) {
    EXPECT_EQ(error.first(), 1);
  }
}

// Enough sites for several levels, and enough queries for the neighbour table and the start grid.
TEST(Remove, KeepsLookUpsCurrentInATown) {
  for (const UpperLevels upper_levels : {UpperLevels::points, UpperLevels::sites}) {
    hard::Dice dice(1);
    const auto street = [&] {
      const Point from = dice.on_grid(0, 120);
      const Point step = dice.on_grid(-4, 4);
      return Segment{from, {from.x + step.x, from.y + step.y * dice.between(0, 1)}};
    };
    Inputs inputs(1200);
    std::generate(inputs.begin(), inputs.end(), street);
    Live live(inputs, {.upper_levels = upper_levels});
    for (int round = 0; !live.ids.empty(); ++round) {
      std::vector<Point> queries;
      for (int i = 0; i < 100; ++i) queries.push_back({120 * dice.share(), 120 * dice.share()});
      for (int i = 0; i < (round < 8 ? 10 : 150) && !live.ids.empty(); ++i) {
        live.remove_any(dice);
        if (round < 12 && i % 2 == 0) live.insert(street());
      }
      live.expect_same_answers(queries);
      if (round % 5 == 0) live.expect_as_rebuilt();
      ASSERT_FALSE(HasFailure()) << "round " << round;
    }
  }
}

// A hub, a long road beside many points, and a point in a ring of them all have cell trees.
TEST(Remove, KeepsLookUpsCurrentInLargeCells) {
  hard::Dice dice(2);
  Inputs inputs{{{-300, 50}, {300, 50}}, {{400, 50}, {-310, 50}}, {{0, 200}, {0, 200}}};
  for (int i = 0; i < 150; ++i) {
    const double angle = i * std::numbers::pi / 75;
    const Point rim{40 * std::cos(angle), 40 * std::sin(angle)};
    inputs.push_back({{0, 0}, rim});
    inputs.push_back({{rim.x, rim.y + 200}, {rim.x, rim.y + 200}});
    inputs.push_back({{4.0 * i - 300, 55}, {4.0 * i - 300, i % 70 == 30 ? 45.0 : 55.0}});
  }
  Live live(inputs);
  for (InputId round = 0; !live.ids.empty(); ++round) {
    std::vector<Point> queries;
    for (int i = 0; i < 60; ++i) {
      queries.push_back({(i % 2 == 0 ? 600 : 80) * (dice.share() - 0.5), 300 * dice.share() - 50});
    }
    live.expect_same_answers(queries);
    live.expect_as_rebuilt();
    ASSERT_FALSE(HasFailure()) << "round " << round;
    if (round < 3) live.remove(round);
    if (round == 3) live.insert(inputs[0]);
    for (int i = 0; round > 2 && i < 40 && !live.ids.empty(); ++i) live.remove_any(dice);
  }
}

}  // namespace
}  // namespace svd::removal
