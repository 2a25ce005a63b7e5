// Vector arithmetic in space, in plain doubles: for points and directions on a unit sphere.
#pragma once

#include <cmath>

namespace svd::detail {

struct Vector3 {
  double x = 0;
  double y = 0;
  double z = 0;

  friend Vector3 operator+(Vector3 a, Vector3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend Vector3 operator-(Vector3 a, Vector3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
  friend Vector3 operator-(Vector3 a) { return {-a.x, -a.y, -a.z}; }
  friend Vector3 operator*(Vector3 a, double by) { return {a.x * by, a.y * by, a.z * by}; }
  friend double dot(Vector3 a, Vector3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
  friend Vector3 cross(Vector3 a, Vector3 b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }
  friend double length(Vector3 a) { return std::sqrt(dot(a, a)); }

  // Of length 1, or 0 if `a` is.
  friend Vector3 unit_vector(Vector3 a) {
    const double size = length(a);
    return size > 0 ? a * (1 / size) : a;
  }

  // In radians. It is as accurate near 0 and near half a turn as between.
  friend double angle_between(Vector3 a, Vector3 b) {
    return std::atan2(length(cross(a, b)), dot(a, b));
  }

  // The direction in which a great circle leaves a point of the unit sphere for another.
  friend Vector3 heading_from(Vector3 from, Vector3 to) {
    const Vector3 step = dot(from, to) > 0 ? to - from : to + from;
    return unit_vector(step - from * dot(step, from));
  }

  // Where a great circle with that heading is after this angle.
  friend Vector3 advanced(Vector3 from, Vector3 heading, double angle) {
    return from * std::cos(angle) + heading * std::sin(angle);
  }
};

}  // namespace svd::detail
