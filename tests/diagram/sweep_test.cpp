// The sweep on segments, against the main engine. Points alone are in point_algorithms_test.cpp.
#include <gtest/gtest.h>

#include <numbers>

#include "base/segment_intersection.hpp"
#include "diagram/canonical.hpp"
#include "diagram/hard_inputs.hpp"

namespace svd {
namespace {

const DiagramOptions by_sweep{.algorithm = Algorithm::sweep};

bool intersect_inside(const Segment& a, const Segment& b) {
  const auto is_inside = [](Point point, const Segment& segment) {
    return point != segment.from && point != segment.to && detail::lies_on(point, segment);
  };
  return is_inside(a.from, b) || is_inside(a.to, b) || is_inside(b.from, a) || is_inside(b.to, a) ||
         detail::intersection_of(a, b) == detail::Intersection::cross;
}

// Leaves out each input that intersects an earlier one other than end to end.
hard::Inputs untangled(const hard::Inputs& inputs) {
  hard::Inputs kept;
  for (const Segment& input : inputs) {
    const auto is_in_the_way = [&](const Segment& other) { return intersect_inside(input, other); };
    if (std::none_of(kept.begin(), kept.end(), is_in_the_way)) kept.push_back(input);
  }
  return kept;
}

void expect_as_main_engine(const Diagram& diagram, const Diagram& expected) {
  ASSERT_EQ(diagram.find_fault(), std::nullopt);
  EXPECT_EQ(diagram.dimension(), expected.dimension());
  EXPECT_TRUE(canonical::sites(diagram) == canonical::sites(expected));
  EXPECT_TRUE(canonical::edges(diagram) == canonical::edges(expected));
}

void expect_swept(const hard::Inputs& inputs) {
  expect_as_main_engine(Diagram(inputs, by_sweep), Diagram(inputs));
}

// Short steps in eight directions: horizontal and vertical segments, chains in line, and stars.
hard::Inputs lattice_network(hard::Dice& dice) {
  hard::Inputs inputs;
  const int size = dice.between(2, 7);
  for (int count = dice.between(2, 2 * size * size); count > 0; --count) {
    const Point from = dice.on_grid(0, size);
    const Point step = dice.on_grid(-1, 1);
    inputs.push_back({from, {from.x + step.x, from.y + step.y}});
  }
  return inputs;
}

hard::Inputs stars(hard::Dice& dice) {
  hard::Inputs inputs;
  for (int hubs = dice.between(1, 3); hubs > 0; --hubs) {
    const Point hub = dice.on_grid(-3, 3);
    for (int count = dice.between(1, 9); count > 0; --count) {
      const Point step = dice.on_grid(-2, 2);
      inputs.push_back({hub, {hub.x + step.x, hub.y + step.y}});
    }
  }
  return inputs;
}

// Calls `check` with each hard input under each motion, and with x and y exchanged.
void for_hard_segments(unsigned seeds, const std::function<void(const hard::Inputs&)>& check) {
  std::vector<hard::Family> families = hard::families;
  families.insert(families.end(), {{"lattice_network", lattice_network}, {"stars", stars}});
  for (const hard::Family& family : families) {
    for (unsigned seed = 0; seed < hard::seed_count(seeds); ++seed) {
      hard::Dice dice(seed);
      const hard::Inputs inputs = family.make(dice);
      auto motions = hard::motions(dice);
      motions.emplace_back([](Point p) { return Point{p.y, p.x}; });
      for (const auto& motion : motions) {
        const hard::Inputs moved = hard::moved(inputs, motion);
        EXPECT_NO_THROW(check(moved));
        ASSERT_FALSE(testing::Test::HasFailure()) << family.name << hard::site_list(moved);
      }
    }
  }
}

TEST(SweepOfSegments, EqualsTheMainEngineOnHardInputsThatDoNotCross) {
  for_hard_segments(40, [](const hard::Inputs& inputs) { expect_swept(untangled(inputs)); });
}

TEST(SweepOfSegments, RefusesJustWhatIntersectsAndNamesTwoOffenders) {
  int refused = 0;
  for_hard_segments(100, [&](const hard::Inputs& inputs) {
    try {
      const Diagram diagram(inputs, by_sweep);
      EXPECT_EQ(untangled(inputs).size(), inputs.size());
    } catch (const CrossingError& error) {
      ++refused;
      EXPECT_TRUE(intersect_inside(inputs.at(error.first()), inputs.at(error.second())));
      EXPECT_NE(std::string(error.what()).find("incremental"), std::string::npos);
    }
  });
  EXPECT_GT(refused, 1000);
}

// With one offender among many, nothing else can give it away.
TEST(SweepOfSegments, FindsASingleOffender) {
  int refused = 0;
  for_hard_segments(40, [&](const hard::Inputs& all) {
    hard::Inputs inputs = untangled({all.begin(), all.end() - 1});
    inputs.push_back(all.back());
    if (untangled(inputs).size() == inputs.size()) return;
    try {
      const Diagram diagram(inputs, by_sweep);
      FAIL() << "it took them";
    } catch (const CrossingError& error) {
      ++refused;
      EXPECT_TRUE(intersect_inside(inputs.at(error.first()), inputs.at(error.second())));
    }
  });
  EXPECT_GT(refused, 300);
}

TEST(SweepOfSegments, CanBeChangedAfterwards) {
  for_hard_segments(8, [](const hard::Inputs& all) {
    const hard::Inputs inputs = untangled(all);
    Diagram swept(inputs, by_sweep);
    Diagram expected(inputs);
    for (Diagram* diagram : {&swept, &expected}) {
      diagram->insert({inputs.front().from, all.back().to});
      for (InputId id = 0; id < inputs.size(); id += 3) diagram->remove(id);
    }
    expect_as_main_engine(swept, expected);
  });
}

TEST(SweepOfSegments, TakesAWheelAndItsRim) {
  const auto on_rim = [](int i) {
    const double angle = 2 * std::numbers::pi * (i % 120) / 120;
    return Point{std::cos(angle), std::sin(angle)};
  };
  hard::Inputs inputs;
  for (int i = 0; i < 120; ++i) inputs.push_back({on_rim(i), on_rim(i + 1)});
  expect_swept(inputs);
  for (int i = 0; i < 120; ++i) inputs.push_back({{0, 0}, on_rim(i)});
  expect_swept(inputs);
}

TEST(SweepOfSegments, TakesAGridOfStreets) {
  for (const double step : {1.0, 0.1}) {
    hard::Inputs inputs;
    for (int i = 0; i < 20; ++i) {
      for (int j = 0; j < 20; ++j) {
        inputs.push_back({{step * i, step * j}, {step * (i + 1), step * j}});
        inputs.push_back({{step * i, step * j}, {step * i, step * (j + 1)}});
      }
    }
    expect_swept(inputs);
  }
}

}  // namespace
}  // namespace svd
