// The circle that touches three sites: which formula it needs, and the formulas.
//
// The sites are given anticlockwise round the circle, and segments are directed so that the circle
// is on their left. That leaves exactly one circle, so no formula has a case to choose by numbers.
#pragma once

#include <array>
#include <cstdint>

#include "numbers/vec.hpp"
#include "predicates/sites.hpp"

namespace svd::detail {

using SiteTriple = std::array<SiteRef, 3>;

enum class VertexKind : std::uint8_t {
  unknown,         // Not yet looked at.
  infinite,        // The circle is a half-plane.
  corner,          // Two segments and their common end, `origin`: the radius is 0.
  own_end,         // The segment `first`, its end `origin`, and `third`.
  shared_end,      // `first` runs into `origin`, `second` out of it, and `third` closes the angle.
  shared_end_far,  // `first` runs out of `origin`, `second` into it, and `third` is between.
  three_points,    // `origin`, `first`, `second`.
  point_and_line,  // The point `origin`, any site `first`, the segment `second`.
  three_lines,     // `first`, `second`, `third`; `origin` is an end of `first`.
};

struct Vertex {
  VertexKind kind = VertexKind::unknown;
  SiteRef origin{};
  SiteRef first{};
  SiteRef second{};
  SiteRef third{};
};

namespace vertex_kinds {

inline Vertex two_points(const SiteTable& table, SiteRef p, SiteRef q, SiteRef segment) {
  if (table.ends_at(segment, p)) return {VertexKind::own_end, p, segment, {}, q};
  if (table.ends_at(segment, q)) return {VertexKind::own_end, q, segment, {}, p};
  return {VertexKind::point_and_line, p, q, segment, {}};
}

// The kind is `unknown` if the segments share no end.
inline Vertex shared_end(const SiteTable& table, SiteRef first, SiteRef second, SiteRef third) {
  const Directed a = table.directed(first);
  const Directed b = table.directed(second);
  if (a.head() == b.tail()) return {VertexKind::shared_end, a.head(), first, second, third};
  if (a.tail() == b.head()) return {VertexKind::shared_end_far, a.tail(), first, second, third};
  return {};
}

inline Vertex one_point(const SiteTable& table, SiteRef point, SiteRef first, SiteRef second) {
  const bool owns_first = table.ends_at(first, point);
  const bool owns_second = table.ends_at(second, point);
  if (owns_first && owns_second) return {VertexKind::corner, point, first, second, {}};
  if (owns_first) return {VertexKind::own_end, point, first, {}, second};
  if (owns_second) return {VertexKind::own_end, point, second, {}, first};
  const Vertex shared = shared_end(table, first, second, point);
  if (shared.kind != VertexKind::unknown) return shared;
  return {VertexKind::point_and_line, point, first, second, {}};
}

inline Vertex no_point(const SiteTable& table, SiteRef a, SiteRef b, SiteRef c) {
  Vertex shared = shared_end(table, a, b, c);
  if (shared.kind == VertexKind::unknown) shared = shared_end(table, b, c, a);
  if (shared.kind == VertexKind::unknown) shared = shared_end(table, c, a, b);
  if (shared.kind != VertexKind::unknown) return shared;
  return {VertexKind::three_lines, table[a].from, a, b, c};
}

}  // namespace vertex_kinds

inline bool has_infinity(const SiteTriple& sites) {
  return sites[0].is_infinity() || sites[1].is_infinity() || sites[2].is_infinity();
}

inline Vertex classify(const SiteTable& table, const SiteTriple& sites) {
  if (has_infinity(sites)) return {VertexKind::infinite};
  const auto [a, b, c] = sites;
  switch ((a.is_segment() ? 1 : 0) | (b.is_segment() ? 2 : 0) | (c.is_segment() ? 4 : 0)) {
    case 0:
      return {VertexKind::three_points, a, b, c, {}};
    case 1:
      return vertex_kinds::two_points(table, b, c, a);
    case 2:
      return vertex_kinds::two_points(table, c, a, b);
    case 4:
      return vertex_kinds::two_points(table, a, b, c);
    case 6:
      return vertex_kinds::one_point(table, a, b, c);
    case 5:
      return vertex_kinds::one_point(table, b, c, a);
    case 3:
      return vertex_kinds::one_point(table, c, a, b);
    default:
      return vertex_kinds::no_point(table, a, b, c);
  }
}

// The centre, from the vertex's origin, and the radius are these divided by the positive `weight`.
template <class Number>
struct WeightedCircle {
  Vec<Number> center;
  Number radius;
  Number weight;
};

template <class Frame>
class CircleFormulas {
 public:
  using Number = typename Frame::Number;
  using Vector = Vec<Number>;
  using Result = WeightedCircle<Number>;

  // The frame's origin must be the vertex's.
  CircleFormulas(const SiteTable& table, const Frame& frame) : table_(table), frame_(frame) {}

  [[nodiscard]] Result circle(const Vertex& vertex) const {
    switch (vertex.kind) {
      case VertexKind::own_end:
        return own_end(vertex);
      case VertexKind::shared_end:
      case VertexKind::shared_end_far:
        return shared_end(vertex);
      case VertexKind::three_points:
        return three_points(point(vertex.first), point(vertex.second));
      case VertexKind::point_and_line:
        return point_and_line(vertex);
      case VertexKind::three_lines:
        return three_lines(vertex);
      default:
        return {{}, {}, Number{1}};
    }
  }

 private:
  [[nodiscard]] Vector point(SiteRef site) const { return frame_.point(table_.spot(site)); }
  [[nodiscard]] auto length(SiteRef site) const { return frame_.length(table_.directed(site)); }
  [[nodiscard]] Number clearance(SiteRef site) const {
    return frame_.clearance(table_.directed(site));
  }
  [[nodiscard]] Vector normal(SiteRef site) const {
    return turned_left(frame_.direction(table_.directed(site)));
  }

  // Among the circles with centre t * ray and radius t * growth, the one that touches a line.
  template <class Growth>
  [[nodiscard]] Result ray_to_line(const Vector& ray, const Growth& growth, SiteRef line) const {
    const Number t = clearance(line);
    return {ray * t, growth * t, growth * length(line) - dot(normal(line), ray)};
  }

  [[nodiscard]] Result own_end(const Vertex& vertex) const {
    const Vector ray = normal(vertex.first);
    const auto growth = length(vertex.first);
    if (vertex.third.is_segment()) return ray_to_line(ray, growth, vertex.third);
    const Vector other = point(vertex.third);
    const Number t = dot(other, other);
    return {ray * t, growth * t, twice(dot(ray, other))};
  }

  // The ray is the sum of the normals, so this stays well conditioned on an almost straight road.
  [[nodiscard]] Result shared_end(const Vertex& vertex) const {
    const Vector first = normal(vertex.first);
    const Vector second = normal(vertex.second);
    const auto first_length = length(vertex.first);
    const auto second_length = length(vertex.second);
    const Vector ray = first * second_length + second * first_length;
    const Number growth = first_length * second_length + dot(first, second);
    const bool is_far = vertex.kind == VertexKind::shared_end_far;
    if (vertex.third.is_segment()) {
      const Result result = ray_to_line(ray, growth, vertex.third);
      return is_far ? Result{-result.center, -result.radius, -result.weight} : result;
    }
    const Vector other = point(vertex.third);
    const Number sum =
        dot(other, ray) + sqrt(twice(growth) * (dot(first, other) * dot(second, other)));
    if (!is_far) {
      const Number t = dot(other, other);
      return {ray * t, growth * t, sum};
    }
    const Number sine = cross(first, second);
    return {ray * sum, growth * sum, sine * sine};
  }

  [[nodiscard]] static Result three_points(const Vector& a, const Vector& b) {
    const Vector center = turned_left(a * dot(b, b) - b * dot(a, a));
    return {center, sqrt(dot(center, center)), twice(cross(a, b))};
  }

  // With u the unit vector from the origin to the centre, each other site is one equation, linear
  // in u and the curvature. Without the curvature they leave dot(axis, u) = level.
  [[nodiscard]] Result point_and_line(const Vertex& vertex) const {
    const Vector line = normal(vertex.second);
    const auto line_length = length(vertex.second);
    const Number height = clearance(vertex.second);
    Vector axis;
    Number level;
    if (vertex.first.is_segment()) {
      const Number first_height = clearance(vertex.first);
      axis = line * first_height - normal(vertex.first) * height;
      level = first_height * line_length - height * length(vertex.first);
    } else {
      const Vector other = point(vertex.first);
      const Number square = dot(other, other);
      axis = line * square + twice(other) * height;
      level = square * line_length;
    }
    const Number axis_square = dot(axis, axis);
    const Vector toward = axis * level + turned_left(axis) * sqrt(axis_square - level * level);
    return {toward * height, axis_square * height, axis_square * line_length - dot(line, toward)};
  }

  // Cramer's rule; the first line passes through the origin.
  [[nodiscard]] Result three_lines(const Vertex& vertex) const {
    const Vector a = normal(vertex.first);
    const Vector b = normal(vertex.second);
    const Vector c = normal(vertex.third);
    const auto a_length = length(vertex.first);
    const auto b_length = length(vertex.second);
    const auto c_length = length(vertex.third);
    const Number b_height = clearance(vertex.second);
    const Number c_height = clearance(vertex.third);
    const Number ab = cross(a, b);
    const Number ca = cross(c, a);
    return {turned_left((c * a_length - a * c_length) * b_height +
                        (a * b_length - b * a_length) * c_height),
            ca * b_height + ab * c_height, cross(b, c) * a_length + ca * b_length + ab * c_length};
  }

  const SiteTable& table_;
  const Frame& frame_;
};

template <class Frame>
WeightedCircle<typename Frame::Number> circle_of(const SiteTable& table, const Frame& frame,
                                                 const Vertex& vertex) {
  return CircleFormulas<Frame>(table, frame).circle(vertex);
}

}  // namespace svd::detail
