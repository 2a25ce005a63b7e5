// The circle formulas: they meet the definition, and each stage's bound holds the next one's value.
#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "predicates/frames.hpp"
#include "predicates/predicates.hpp"
#include "predicates/reference.hpp"
#include "predicates/rounding.hpp"

namespace svd::detail::reference {
namespace {

TEST(CircleFormulas, TouchTheirThreeSitesAnticlockwise) {
  std::set<VertexKind> kinds;
  for_each_scene(6, [&](const Scene& scene, hard::Dice& /*dice*/) {
    for (const TriangleId id : scene.triangles) {
      const Vertex vertex = scene.graph().vertex(id);
      const WideCircle circle = scene.circle(vertex);
      kinds.insert(vertex.kind);
      std::vector<Vector> feet;
      for (const SiteRef site : scene.graph().triangles[id].sites) {
        feet.push_back(scene.foot(site, circle.center));
        const Wide distance = site.is_segment()
                                  ? scene.height(scene.table().directed(site), circle.center)
                                  : length_of(feet.back() - circle.center);
        EXPECT_EQ((distance - circle.radius).sign(), 0);
      }
      // A segment and its own end are touched at one point.
      EXPECT_EQ(cross(feet[1] - feet[0], feet[2] - feet[0]).sign(),
                vertex.kind == VertexKind::own_end ? 0 : 1);
    }
  });
  EXPECT_EQ(kinds.size(), 6);
}

TEST(CircleFormulas, InDoublesAreWithinTheirBound) {
  int tight = 0;
  for_each_scene(6, [&](const Scene& scene, hard::Dice& /*dice*/) {
    for (const TriangleId id : scene.triangles) {
      const Vertex vertex = scene.graph().vertex(id);
      const BoundedCircle bounded = bounded_circle(scene.table(), vertex);
      if (!std::isfinite(bounded.error)) continue;
      const WideCircle truth = scene.circle(vertex);
      const Vector miss = wide(bounded.center) - truth.center;
      const Wide sum =
          size_of(miss.x) + size_of(miss.y) + size_of(Wide(bounded.radius) - truth.radius);
      EXPECT_LE((sum - Wide(bounded.error)).sign(), 0);
      tight += bounded.error < 1e-6 ? 1 : 0;
    }
  });
  EXPECT_GT(tight, 500);
}

TEST(CircleFormulas, InDoubleDoublesEncloseTheExactValue) {
  int tight = 0;
  for_each_scene(6, [&](const Scene& scene, hard::Dice& /*dice*/) {
    for (const TriangleId id : scene.triangles) {
      const SiteTable& table = scene.table();
      const Vertex vertex = scene.graph().vertex(id);
      const Spot origin = table.spot(vertex.origin);
      const auto precise = circle_of(table, PreciseFrame(table, origin), vertex);
      const ExactScope scope;
      const ExactFrame frame(table, origin, scene.graph().triangles[id].sites);
      const auto exact = circle_of(table, frame, vertex);
      const Exact weight = exact.weight * frame.scale();
      ASSERT_EQ(weight.sign(), 1);
      const auto expect_enclosed = [&](const Precise& numerator, Exact truth) {
        const Precise value = numerator / precise.weight;
        if (!std::isfinite(value.error)) return;
        const Exact miss = (Exact(value.high) + Exact(value.low)) * weight - truth;
        const Exact bound = Exact(value.error * bound_margin) * weight;
        EXPECT_LE((miss - bound).sign(), 0);
        EXPECT_GE((miss + bound).sign(), 0);
        tight += value.error < 1e-20 ? 1 : 0;
      };
      expect_enclosed(precise.center.x, exact.center.x);
      expect_enclosed(precise.center.y, exact.center.y);
      expect_enclosed(precise.radius, exact.radius);
    }
  });
  EXPECT_GT(tight, 1500);
}

void expect_nearest(double value, const Wide& truth) {
  for (const double way : {-unbounded, unbounded}) {
    const Wide other(std::nextafter(value, way));
    EXPECT_LE((size_of(Wide(value) - truth) - size_of(other - truth)).sign(), 0);
  }
}

TEST(Rounding, GivesTheNearestDoubles) {
  for_each_scene(6, [&](const Scene& scene, hard::Dice& /*dice*/) {
    for (const SiteRef point : scene.points) {
      expect_nearest(scene.table()[point].xy.x, scene.place(point).x);
      expect_nearest(scene.table()[point].xy.y, scene.place(point).y);
    }
    for (const TriangleId id : scene.triangles) {
      const Circle circle = rounded_circle(scene.table(), scene.graph().vertex(id));
      const WideCircle truth = scene.circle(scene.graph().vertex(id));
      expect_nearest(circle.center.x, truth.center.x);
      expect_nearest(circle.center.y, truth.center.y);
      expect_nearest(circle.radius, truth.radius);
    }
  });
}

}  // namespace
}  // namespace svd::detail::reference
