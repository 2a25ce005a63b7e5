// Plants a fault in one of the builder's formulas or predicates, and leaves it there while the
// verifier runs. The linker does the planting (see ../CMakeLists.txt), so the library has no hooks.
#ifdef SVD_CAN_PLANT_FAULTS

#include <gtest/gtest.h>

#include <iostream>
#include <optional>
#include <stdexcept>

#include "diagram/canonical.hpp"
#include "diagram/hard_inputs.hpp"
#include "predicates/predicates.hpp"

namespace svd::detail::planted {

struct Fault {
  VertexKind long_radius = VertexKind::unknown;  // This formula's radius is too long by 2^-40.
  bool spares_output = false;                    // ... but only in what decisions are made from.
  bool is_cuts_reversed = false;                 // These two predicates get near ties wrong.
  bool is_center_ahead_lax = false;
};

Fault fault;

// Declares the library's own function as real_NAME, and its stand-in as NAME.
#define SVD_WRAP(result, name, parameters, symbol)     \
  result real_##name parameters asm("__real_" symbol); \
  result name parameters asm("__wrap_" symbol)

SVD_WRAP(BoundedCircle, bounded, (const SiteTable& table, const Vertex& vertex),
         "_ZN3svd6detail14bounded_circleERKNS0_9SiteTableERKNS0_6VertexE");
SVD_WRAP(Circle, rounded, (const SiteTable& table, const Vertex& vertex),
         "_ZN3svd6detail14rounded_circleERKNS0_9SiteTableERKNS0_6VertexE");
SVD_WRAP(int, cuts, (Predicates * self, const Vertex& vertex, Directed segment),
         "_ZN3svd6detail10Predicates4cutsERKNS0_6VertexENS0_8DirectedE");
SVD_WRAP(int, center_ahead, (Predicates * self, const Vertex& vertex, Directed segment, Spot mark),
         "_ZN3svd6detail10Predicates12center_aheadERKNS0_6VertexENS0_8DirectedENS0_4SpotE");

BoundedCircle bounded(const SiteTable& table, const Vertex& vertex) {
  BoundedCircle circle = real_bounded(table, vertex);
  if (vertex.kind == fault.long_radius) circle.radius *= 1 + 0x1p-40;
  return circle;
}

Circle rounded(const SiteTable& table, const Vertex& vertex) {
  Circle circle = real_rounded(table, vertex);
  if (vertex.kind == fault.long_radius && !fault.spares_output) circle.radius *= 1 + 0x1p-40;
  return circle;
}

int cuts(Predicates* self, const Vertex& vertex, Directed segment) {
  return real_cuts(self, vertex, segment) * (fault.is_cuts_reversed ? -1 : 1);
}

int center_ahead(Predicates* self, const Vertex& vertex, Directed segment, Spot mark) {
  return fault.is_center_ahead_lax ? 0 : real_center_ahead(self, vertex, segment, mark);
}

namespace {

// Whether the diagram that is built with the fault differs from the true one, and if so, whether
// the verifier says so. Empty also if the builder itself noticed.
std::optional<bool> is_caught_if_spoiled(const hard::Inputs& inputs, const Fault& planted) {
  const auto truth = canonical::edges(Diagram(inputs));
  std::optional<bool> is_caught;
  fault = planted;
  try {
    const Diagram diagram(inputs);
    is_caught = !diagram.is_valid();
    if (canonical::edges(diagram) == truth) is_caught.reset();
  } catch (const std::logic_error&) {
    // Either the builder stopped, or the diagram is too broken to be read.
  }
  fault = {};
  return is_caught;
}

// Returns how many diagrams were spoiled. The seeds are fixed, since on others a builder with a
// fault might never end.
int expect_all_caught(const Fault& planted, const std::vector<hard::Family>& families,
                      unsigned seeds) {
  int spoiled = 0;
  for (const hard::Family& family : families) {
    for (unsigned seed = 0; seed < seeds; ++seed) {
      hard::Dice dice(seed);
      const hard::Inputs inputs = family.make(dice);
      const std::optional<bool> is_caught = is_caught_if_spoiled(inputs, planted);
      EXPECT_NE(is_caught, false) << hard::site_list(inputs);
      spoiled += is_caught ? 1 : 0;
    }
  }
  std::cout << spoiled << " diagrams were spoiled\n";
  return spoiled;
}

const std::vector<hard::Family> near_ties{{"turned_grid", hard::turned_grid},
                                          {"ulps_apart", hard::ulps_apart}};

TEST(PlantedFault, InEachRadiusFormulaIsCaught) {
  for (const VertexKind kind :
       {VertexKind::own_end, VertexKind::shared_end, VertexKind::shared_end_far,
        VertexKind::three_points, VertexKind::point_and_line, VertexKind::three_lines}) {
    EXPECT_GT(expect_all_caught({.long_radius = kind}, hard::families, 12), 0);
  }
}

TEST(PlantedFault, InAFormulaIsCaughtByTheGraphAlone) {
  for (const VertexKind kind : {VertexKind::own_end, VertexKind::three_points}) {
    EXPECT_GT(expect_all_caught({.long_radius = kind, .spares_output = true}, near_ties, 100), 0);
  }
}

TEST(PlantedFault, InAPredicateIsCaught) {
  EXPECT_GT(expect_all_caught({.is_cuts_reversed = true}, near_ties, 200), 0);
  EXPECT_GT(expect_all_caught({.is_center_ahead_lax = true}, near_ties, 100), 0);
}

}  // namespace
}  // namespace svd::detail::planted

#endif
