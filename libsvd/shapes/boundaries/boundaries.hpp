// Lines with a zone on either side: the form in which areas are made, clipped and repaired.
//
// One law holds at every step. As many boundaries of a zone leave each point as arrive there, bit
// for bit. So each zone winds a whole number of times round any point, and those numbers add up
// to 1.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "svd/diagram.hpp"

namespace svd::detail::coverage {

// What becomes one area: a band of a label.
using Zone = std::uint32_t;

inline constexpr Zone outside = std::numeric_limits<Zone>::max();
inline constexpr InputId no_input = std::numeric_limits<InputId>::max();

struct Boundary {
  const Point* points = nullptr;
  std::uint32_t size = 0;  // At least 2, and no point repeats the one before.
  Zone left = outside;
  Zone right = outside;       // If it equals `left`, the boundary is gone.
  InputId source = no_input;  // An input nearest to it, if it is not the edge of a region.

  [[nodiscard]] bool is_gone() const { return left == right; }
  [[nodiscard]] std::span<const Point> line() const { return {points, size}; }
};

// Orders points that lie along a segment, up to rounding. Its reverse gives the reverse order.
inline bool is_sooner(Point a, Point b, const Segment& segment) {
  const Point step{segment.to.x - segment.from.x, segment.to.y - segment.from.y};
  const bool is_flat = std::abs(step.x) >= std::abs(step.y);
  const auto major = is_flat ? &Point::x : &Point::y;
  const auto minor = is_flat ? &Point::y : &Point::x;
  const auto axis = a.*major != b.*major ? major : minor;
  const double heading = step.*axis != 0 ? step.*axis : step.*major;
  return heading > 0 ? a.*axis < b.*axis : a.*axis > b.*axis;
}

// Whether boundaries are wanted edge by edge, each with its source, or as add_joined() makes them.
enum class Joining : std::uint8_t { none, by_zones };

class Boundaries {
 public:
  // Copies the points. Adds nothing if they are all one, or the zones are.
  void add(std::span<const Point> points, Zone left, Zone right, InputId source);
  void add(Point from, Point to, Zone left, Zone right, InputId source);

  // A line that counts -1 times is the same line with its zones swapped.
  void add_times(std::span<const Point> points, int times, Zone left, Zone right, InputId source) {
    for (int i = 0; i < times; ++i) add(points, left, right, source);
    for (int i = 0; i > times; --i) add(points, right, left, source);
  }

  // Adds the others, with those that follow one another between the same zones as one, which has no
  // source. The areas come out the same, and each later step has far fewer boundaries to handle.
  void add_joined(const Boundaries& others);

  void absorb(Boundaries&& other);

  // Doubles are far finer near 0 than elsewhere: fine enough for a sliver that is valid, but too
  // thin for the 106 bits with which GEOS would check it. This rounds coordinates to about 2^-90 of
  // `scale`, which changes only those that are next to nothing.
  void coarsen_near_zero(double scale);

  [[nodiscard]] std::vector<Boundary>& list() { return list_; }
  [[nodiscard]] const std::vector<Boundary>& list() const { return list_; }

 private:
  std::vector<Boundary> list_;
  std::vector<std::vector<Point>> blocks_;  // None ever outgrows its capacity.
};

}  // namespace svd::detail::coverage
