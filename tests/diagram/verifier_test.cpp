// The verifier must refuse graphs that were right until they, or their sites, were changed.
#include "diagram/verify/verifier.hpp"

#include <gtest/gtest.h>

#include <functional>

#include "diagram/build/bulk.hpp"
#include "predicates/rounding.hpp"

namespace svd::detail {
namespace {

using Damage = std::function<void(Graph&)>;

void expect_fault(const std::vector<Segment>& inputs, const Damage& damage, const char* words) {
  Graph graph;
  graph.sites.inputs.assign(inputs.begin(), inputs.end());
  build_in_bulk(graph, {});
  const auto circle = [&](TriangleId id) { return rounded_circle(graph.sites, graph.vertex(id)); };
  ASSERT_EQ(find_fault(graph, circle, 1), std::nullopt);
  damage(graph);
  const std::string fault = find_fault(graph, circle, 1).value_or("none");
  EXPECT_NE(fault.find(words), std::string::npos) << fault;
}

std::uint32_t site_of(const Graph& graph, InputId input) {
  std::uint32_t site = 1;
  while (graph.site_inputs[site].lowest != input) ++site;
  return site;
}

// Moves the input points from `first` on, and leaves the graph as it is.
Damage move_points(InputId first, const std::vector<Point>& places) {
  return [=](Graph& graph) {
    for (InputId input = first; const Point place : places) {
      graph.sites.records[site_of(graph, input)].xy = place;
      graph.sites.inputs[input++] = {place, place};
    }
  };
}

Segment point(double x, double y) { return {{x, y}, {x, y}}; }

TEST(Verifier, SeesEachKindOfDamage) {
  const std::vector<Segment> inputs{{{0, 0}, {-9, 0}}, point(5, 4), point(10, 0), point(5, -9)};
  expect_fault(inputs, move_points(1, {{5, 4.125}}), "none");
  // The circle through (0, 0), (10, 0) and (5, 2) reaches down to (5, -12.5).
  expect_fault(inputs, move_points(1, {{5, 2}}), "site in its circle");
  expect_fault(inputs, move_points(1, {{5, -1}}), "vertex");
  const Damage own_twin = [](Graph& graph) { graph.set_twin(0, 1); };
  expect_fault(inputs, own_twin, "twin");
  const Damage longer = [](Graph& graph) { graph.sites.inputs[0].to = {-11, 0}; };
  expect_fault(inputs, longer, "not covered");
}

// Every circle is still empty, but the vertices are joined in the wrong order.
TEST(Verifier, SeesCellsThatChangedPlacesInACorridor) {
  expect_fault({{{0, 1}, {20, 1}}, {{0, -1}, {20, -1}}, point(6, 0), point(14, 0)},
               move_points(2, {{14, 0}, {6, 0}}), "runs backwards");
}

// Every circle is empty of its neighbours, and the hull turns left at every corner.
TEST(Verifier, SeesAPentagonFoldedIntoAStar) {
  expect_fault({point(0, 0), point(10, 0), point(3, 9), point(-8, 6), point(-8, -6), point(3, -9)},
               move_points(1, {{10, 0}, {-8, 6}, {3, -9}, {3, 9}, {-8, -6}}), "hull");
}

TEST(Verifier, SeesSitesThatTheInputsDoNotGive) {
  const Damage forget_last = [](Graph& graph) {
    graph.site_inputs[site_of(graph, 1)] = {};
    graph.sites.inputs.pop_back();
  };
  expect_fault({{{0, 0}, {4, 0}}, point(2, 3)}, forget_last, "no input");
  expect_fault({{{0, 0}, {4, 0}}, {{0, 0}, {4, 3}}}, forget_last, "input");

  const Damage shift_crossing = [](Graph& graph) {
    for (SiteRecord& record : graph.sites.records) {
      if (record.xy == Point{2, 0}) record.xy.x = 2.5;
    }
  };
  expect_fault({{{0, 0}, {4, 0}}, {{2, -1}, {2, 1}}}, shift_crossing, "crossing");
}

}  // namespace
}  // namespace svd::detail
