// The numbers that advise the topological construction, in any arithmetic and with no error bound.
//
// `Real` needs a constructor from double, the operators + - * and <, and nothing of their results.
#pragma once

#include "numbers/vec.hpp"

namespace svd::detail::topological {

// The part of the determinant H that depends on a Voronoi vertex alone, kept so that each test
// against a new point is a few operations. This is the paper's method 2.
template <class Real>
class Determinants {
 public:
  using Vector = Vec<Real>;

  Determinants() = default;

  // The vertex of three points that should run anticlockwise.
  static Determinants of_circle(const Vector& a, const Vector& b, const Vector& c) {
    // The origin is the corner facing the longest side, whose angle is the nearest to a right one.
    const Real facing_a = dot(b - c, b - c);
    const Real facing_b = dot(c - a, c - a);
    const Real facing_c = dot(a - b, a - b);
    if (facing_b < facing_a && facing_c < facing_a) return from_corner(a, b, c);
    return facing_c < facing_b ? from_corner(b, c, a) : from_corner(c, a, b);
  }

  // The vertex at infinity beyond a side of the hull. Its circle is the half-plane on the left.
  static Determinants of_half_plane(const Vector& from, const Vector& to) {
    return {from, turned_left(from - to), Real(0.0)};
  }

  // Negative if the point seems to be inside the circle.
  [[nodiscard]] Real h(const Vector& point) const {
    const Vector offset = point - origin_;
    return dot(linear_, offset) + quadratic_ * dot(offset, offset);
  }

 private:
  Determinants(const Vector& origin, const Vector& linear, Real quadratic)
      : origin_(origin), linear_(linear), quadratic_(quadratic) {}

  static Determinants from_corner(const Vector& origin, const Vector& first, const Vector& second) {
    const Vector a = first - origin;
    const Vector b = second - origin;
    return {origin, turned_left(b * dot(a, a) - a * dot(b, b)), cross(a, b)};
  }

  Vector origin_{};
  Vector linear_{};   // Twice the paper's J2 and -J3.
  Real quadratic_{};  // J4.
};

}  // namespace svd::detail::topological
