// Plane vectors over any of the number types.
#pragma once

namespace svd::detail {

template <class Number>
struct Vec {
  Number x;
  Number y;

  friend Vec operator+(const Vec& a, const Vec& b) { return {a.x + b.x, a.y + b.y}; }
  friend Vec operator-(const Vec& a, const Vec& b) { return {a.x - b.x, a.y - b.y}; }
  friend Vec operator-(const Vec& a) { return {-a.x, -a.y}; }
  friend Number dot(const Vec& a, const Vec& b) { return a.x * b.x + a.y * b.y; }
  friend Number cross(const Vec& a, const Vec& b) { return a.x * b.y - a.y * b.x; }
  friend Vec turned_left(const Vec& a) { return {-a.y, a.x}; }
  friend Vec twice(const Vec& a) { return {twice(a.x), twice(a.y)}; }

  template <class Factor>
  Vec operator*(const Factor& factor) const {
    return {x * factor, y * factor};
  }
};

}  // namespace svd::detail
