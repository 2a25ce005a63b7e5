// Sites and circles in GMP's floats of 2048 bits, against which every stage is measured.
#pragma once

#include <gmpxx.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "diagram/build/bulk.hpp"
#include "diagram/hard_inputs.hpp"
#include "numbers/vec.hpp"
#include "predicates/vertex.hpp"

namespace svd::detail::reference {

class Wide {
 public:
  Wide() = default;
  explicit Wide(double value) { value_ = value; }

  // The scenes are made of doubles of moderate size, so anything this small is a true 0.
  [[nodiscard]] int sign() const { return abs(value_) < 0x1p-800 ? 0 : sgn(value_); }

  friend Wide operator-(const Wide& a) { return of(-a.value_); }
  friend Wide operator+(const Wide& a, const Wide& b) { return of(a.value_ + b.value_); }
  friend Wide operator-(const Wide& a, const Wide& b) { return of(a.value_ - b.value_); }
  friend Wide operator*(const Wide& a, const Wide& b) { return of(a.value_ * b.value_); }
  friend Wide operator/(const Wide& a, const Wide& b) { return of(a.value_ / b.value_); }
  friend Wide twice(const Wide& a) { return a + a; }
  friend Wide size_of(const Wide& a) { return of(abs(a.value_)); }
  friend Wide sqrt(const Wide& a) { return of(sqrt(abs(a.value_))); }

 private:
  template <class Expression>
  static Wide of(const Expression& expression) {
    Wide result;
    result.value_ = expression;
    return result;
  }

  mpf_class value_{0, 2048};
};

using Vector = Vec<Wide>;

inline Vector wide(Point point) { return {Wide(point.x), Wide(point.y)}; }
inline Wide length_of(const Vector& vector) { return sqrt(dot(vector, vector)); }

struct WideCircle {
  Vector center;
  Wide radius;
};

// The sites and finite vertices of one small diagram.
class Scene {
 public:
  explicit Scene(const hard::Inputs& inputs) {
    graph_.sites.inputs.assign(inputs.begin(), inputs.end());
    build_in_bulk(graph_, {});
    for (std::uint32_t index = 1; index < graph_.site_limit(); ++index) {
      const SiteRef site = table().ref(index);
      (site.is_segment() ? segments : points).push_back(site);
      if (site.is_segment()) segments.push_back(site.reversed());
    }
    for (TriangleId id = 0; id < graph_.triangles.size(); ++id) {
      const VertexKind kind = graph_.vertex(id).kind;
      if (kind != VertexKind::infinite && kind != VertexKind::corner) triangles.push_back(id);
    }
  }

  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] const SiteTable& table() const { return graph_.sites; }

  [[nodiscard]] Vector place(Spot spot) const {
    if (spot.is_exact()) return wide(spot.xy);
    const Segment& a = table().inputs[table()[spot.crossing].line];
    const Segment& b = table().inputs[table()[spot.crossing].to.index()];
    const Vector along = wide(a.to) - wide(a.from);
    const Vector other = wide(b.to) - wide(b.from);
    return wide(a.from) + along * (cross(wide(b.from) - wide(a.from), other) / cross(along, other));
  }
  [[nodiscard]] Vector place(SiteRef point) const { return place(table().spot(point)); }

  [[nodiscard]] Vector unit(Directed segment) const {
    const Vector step = place(segment.head()) - place(segment.tail());
    return step * (Wide(1) / length_of(step));
  }

  // Positive on the left.
  [[nodiscard]] Wide height(Directed segment, const Vector& point) const {
    return cross(unit(segment), point - place(segment.tail()));
  }

  // The nearest point of a site, taking a segment as its whole line.
  [[nodiscard]] Vector foot(SiteRef site, const Vector& point) const {
    if (!site.is_segment()) return place(site);
    const Directed segment = table().directed(site);
    return point - turned_left(unit(segment)) * height(segment, point);
  }

  // By the engine's formulas, which a test holds to the definition.
  [[nodiscard]] WideCircle circle(const Vertex& vertex) const {
    const Frame frame{*this, place(vertex.origin)};
    const auto weighted = circle_of(table(), frame, vertex);
    const Wide scale = Wide(1) / weighted.weight;
    return {frame.origin + weighted.center * scale, weighted.radius * scale};
  }

  std::vector<SiteRef> points;
  std::vector<SiteRef> segments;  // Each in both directions.
  std::vector<TriangleId> triangles;

 private:
  struct Frame {
    using Number = Wide;
    const Scene& scene;
    Vector origin;

    [[nodiscard]] Vector point(Spot spot) const { return scene.place(spot) - origin; }
    [[nodiscard]] Vector direction(Directed segment) const { return scene.unit(segment); }
    [[nodiscard]] static Wide length(Directed /*segment*/) { return Wide(1); }
    [[nodiscard]] Wide clearance(Directed segment) const { return scene.height(segment, origin); }
  };

  Graph graph_;
};

// Calls visit(scene, dice) for seeded inputs of every hard family, half of them far from (0, 0).
template <class Visit>
void for_each_scene(unsigned seeds, const Visit& visit) {
  for (const hard::Family& family : hard::families) {
    for (unsigned seed = 0; seed < hard::seed_count(seeds); ++seed) {
      hard::Dice dice(seed);
      const hard::Inputs original = family.make(dice);
      const hard::Inputs inputs = hard::moved(original, hard::motions(dice)[seed % 2]);
      SCOPED_TRACE(family.name + hard::site_list(inputs));
      visit(Scene(inputs), dice);
      if (testing::Test::HasFailure()) return;
    }
  }
}

}  // namespace svd::detail::reference
