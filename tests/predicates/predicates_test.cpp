// Each predicate against its definition. Each stage must decide some cases, and get them right.
#include "predicates/predicates.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <utility>

#include "predicates/reference.hpp"

namespace svd::detail::reference {
namespace {

// Draws the arguments of one decision from a scene.
struct Trial {
  const Scene& scene;
  hard::Dice& dice;
  Predicates& predicates;

  template <class T>
  T any(const std::vector<T>& items) {
    return items[dice.between(0, static_cast<int>(items.size()) - 1)];
  }
  SiteRef site() { return any(dice.between(0, 1) == 0 ? scene.points : scene.segments); }
  Directed segment() { return scene.table().directed(any(scene.segments)); }
  Vertex vertex() { return scene.graph().vertex(any(scene.triangles)); }

  // A point site, or the rounding of one, which for a crossing is a near miss.
  Spot spot() {
    const Spot spot = scene.table().spot(any(scene.points));
    return dice.between(0, 3) == 0 ? Spot{spot.xy} : spot;
  }
};

// `decide` gives the predicate's answer and the true one. Returns which stages decided.
DecisionCounts run_trials(std::pair<int, int> (*decide)(Trial&)) {
  DecisionCounts counts;
  for_each_scene(8, [&](const Scene& scene, hard::Dice& dice) {
    if (scene.segments.empty() || scene.triangles.empty()) return;
    Predicates predicates(scene.table());
    Trial trial{scene, dice, predicates};
    for (int i = 0; i < 80; ++i) {
      const auto [answer, truth] = decide(trial);
      ASSERT_EQ(answer, truth) << "trial " << i;
    }
    counts += predicates.counts();
  });
  return counts;
}

void expect_last_two_stages(const DecisionCounts& counts) {
  EXPECT_GT(counts.double_doubles, 0);
  EXPECT_GT(counts.exact, 0);
}

void expect_every_stage(const DecisionCounts& counts) {
  EXPECT_GT(counts.doubles, 0);
  expect_last_two_stages(counts);
}

TEST(Predicates, Orientation) {
  expect_every_stage(run_trials([](Trial& t) {
    const Spot a = t.spot(), b = t.spot(), c = t.spot();
    const Vector origin = t.scene.place(a);
    return std::pair(t.predicates.orientation(a, b, c),
                     cross(t.scene.place(b) - origin, t.scene.place(c) - origin).sign());
  }));
}

TEST(Predicates, InCircle) {
  expect_every_stage(run_trials([](Trial& t) {
    const Point a = t.spot().xy, b = t.spot().xy, c = t.spot().xy, d = t.spot().xy;
    // The power of `d` to the circle, times twice the triangle's area.
    const Vector p = wide(b) - wide(a), q = wide(c) - wide(a), r = wide(d) - wide(a);
    const Wide power = dot(r, r) * cross(p, q) - cross(p * dot(q, q) - q * dot(p, p), r);
    return std::pair(t.predicates.in_circle(a, b, c, d), -power.sign());
  }));
}

TEST(Predicates, Angle) {
  expect_every_stage(run_trials([](Trial& t) {
    const Spot corner = t.spot(), a = t.spot(), b = t.spot();
    const Vector origin = t.scene.place(corner);
    return std::pair(t.predicates.angle(corner, a, b),
                     dot(t.scene.place(a) - origin, t.scene.place(b) - origin).sign());
  }));
}

TEST(Predicates, IsBefore) {
  const DecisionCounts counts = run_trials([](Trial& t) {
    const Spot a = t.spot(), b = t.spot();
    const Vector step = t.scene.place(b) - t.scene.place(a);
    const int order = step.x.sign() != 0 ? step.x.sign() : step.y.sign();
    return std::pair(t.predicates.is_before(a, b) ? 1 : 0, order > 0 ? 1 : 0);
  });
  EXPECT_GT(counts.double_doubles, 0);
}

TEST(Predicates, Turn) {
  DecisionCounts counts = run_trials([](Trial& t) {
    const Directed a = t.segment(), b = t.segment();
    return std::pair(t.predicates.turn(a, b), cross(t.scene.unit(a), t.scene.unit(b)).sign());
  });
  // GMP is needed only where a direction is no double. This one is (1, 2) - (1e-40, start).
  for (const auto& [start, truth] : {std::pair(1e-40, 1), {2e-40, 0}, {3e-40, -1}}) {
    const Scene scene({{{0, 5}, {1, 7}}, {{1e-40, start}, {1, 2}}});
    Predicates predicates(scene.table());
    const SiteRecord first{unit_direction(scene.table().inputs[0]), {}, {}, 0};
    const SiteRecord second{unit_direction(scene.table().inputs[1]), {}, {}, 1};
    EXPECT_EQ(predicates.turn({&first, false}, {&second, false}), truth);
    counts += predicates.counts();
  }
  expect_every_stage(counts);
}

TEST(Predicates, Side) {
  expect_every_stage(run_trials([](Trial& t) {
    const Directed segment = t.segment();
    const Spot spot = t.spot();
    return std::pair(t.predicates.side(segment, spot),
                     t.scene.height(segment, t.scene.place(spot)).sign());
  }));
}

TEST(Predicates, Ahead) {
  expect_every_stage(run_trials([](Trial& t) {
    const Directed segment = t.segment();
    const Spot mark = t.spot(), spot = t.spot();
    return std::pair(t.predicates.ahead(segment, mark, spot),
                     dot(t.scene.place(spot) - t.scene.place(mark), t.scene.unit(segment)).sign());
  }));
}

TEST(Predicates, Farther) {
  expect_last_two_stages(run_trials([](Trial& t) {
    const Spot spot = t.spot();
    const SiteRef a = t.site(), b = t.site();
    const Vector place = t.scene.place(spot);
    const Wide lead =
        length_of(t.scene.foot(a, place) - place) - length_of(t.scene.foot(b, place) - place);
    return std::pair(t.predicates.farther(spot, a, b), lead.sign());
  }));
}

TEST(Predicates, WedgeHalf) {
  expect_every_stage(run_trials([](Trial& t) {
    const Directed a = t.segment(), b = t.segment();
    const Spot corner = t.scene.table().spot(a.tail()), spot = t.spot();
    const Vector offset = t.scene.place(spot) - t.scene.place(corner);
    return std::pair(t.predicates.wedge_half(corner, a, b, spot),
                     dot(offset, t.scene.unit(a) - t.scene.unit(b)).sign());
  }));
}

TEST(Predicates, Inside) {
  expect_last_two_stages(run_trials([](Trial& t) {
    const Vertex vertex = t.vertex();
    const Spot spot = t.spot();
    const WideCircle circle = t.scene.circle(vertex);
    return std::pair(t.predicates.inside(vertex, spot),
                     (circle.radius - length_of(t.scene.place(spot) - circle.center)).sign());
  }));
}

TEST(Predicates, CenterAhead) {
  expect_last_two_stages(run_trials([](Trial& t) {
    const Vertex vertex = t.vertex();
    const Directed segment = t.segment();
    const Vector offset = t.scene.circle(vertex).center - t.scene.place(segment.tail());
    return std::pair(
        t.predicates.center_ahead(vertex, segment, t.scene.table().spot(segment.tail())),
        dot(offset, t.scene.unit(segment)).sign());
  }));
}

// It may decline to answer, but what it says must be true.
TEST(Predicates, HeadsInto) {
  const DecisionCounts counts = run_trials([](Trial& t) {
    SiteTriple sites = t.scene.graph().triangles[t.any(t.scene.triangles)].sites;
    std::rotate(sites.begin(), sites.begin() + t.dice.between(0, 2), sites.end());
    if (sites[0].is_segment()) return std::pair(0, 0);
    const Directed segment = t.segment();
    const Vector center = t.scene.circle(classify(t.scene.table(), sites)).center;
    const int answer = t.predicates.heads_into(sites, segment.direction());
    const int truth = dot(center - t.scene.place(sites[0]), t.scene.unit(segment)).sign();
    return std::pair(answer, answer == 0 ? 0 : truth);
  });
  EXPECT_GT(counts.doubles, 0);
}

TEST(Predicates, Cuts) {
  expect_last_two_stages(run_trials([](Trial& t) {
    const Vertex vertex = t.vertex();
    const Directed segment = t.segment();
    const WideCircle circle = t.scene.circle(vertex);
    return std::pair(t.predicates.cuts(vertex, segment),
                     (circle.radius - size_of(t.scene.height(segment, circle.center))).sign());
  }));
}

TEST(Predicates, Coincide) {
  expect_every_stage(run_trials([](Trial& t) {
    const Vertex a = t.vertex(), b = t.vertex();
    const Wide gap = length_of(t.scene.circle(a).center - t.scene.circle(b).center);
    return std::pair(t.predicates.coincide(a, b) ? 0 : 1, gap.sign());
  }));
}

TEST(Predicates, FeetOrientation) {
  expect_every_stage(run_trials([](Trial& t) {
    const Vertex vertex = t.vertex();
    const SiteRef a = t.site(), b = t.site(), c = t.site();
    const Vector center = t.scene.circle(vertex).center;
    const Vector origin = t.scene.foot(a, center);
    Predicates& predicates = t.predicates;
    return std::pair(
        predicates.feet_orientation(vertex, predicates.target(a), predicates.target(b),
                                    predicates.target(c)),
        cross(t.scene.foot(b, center) - origin, t.scene.foot(c, center) - origin).sign());
  }));
}

TEST(Predicates, FootSide) {
  expect_every_stage(run_trials([](Trial& t) {
    const Vertex vertex = t.vertex();
    const SiteRef site = t.site();
    const Directed segment = t.segment();
    const Vector foot = t.scene.foot(site, t.scene.circle(vertex).center);
    return std::pair(t.predicates.foot_side(vertex, t.predicates.target(site), segment),
                     t.scene.height(segment, foot).sign());
  }));
}

}  // namespace
}  // namespace svd::detail::reference
