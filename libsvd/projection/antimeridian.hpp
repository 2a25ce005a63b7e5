// Lon/lat as a flat map: which edges jump from one of its sides to the other, and cutting there.
#pragma once

#include <cmath>

#include "projection/crs.hpp"
#include "shapes/boundaries/boundaries.hpp"
#include "shapes/polygon/row_geometry.hpp"

namespace svd::detail {

// A map from `west` to a full turn east of it. The two sides are its *seam*.
struct WorldMap {
  double west = -180;
  double turn = 360;

  static WorldMap of(const Crs& lon_lat) { return {-180 / lon_lat.unit(), 360 / lon_lat.unit()}; }

  [[nodiscard]] double east() const { return west + turn; }
  [[nodiscard]] double pole() const { return turn / 4; }

  // An edge from one side of a map to the other, give or take a file's rounding.
  [[nodiscard]] bool spans_map(Point from, Point to) const {
    return std::abs(std::abs(to.x - from.x) - turn) <= 3e-9 * turn;
  }

  // Any other edge that is wider than half a turn goes the short way round.
  [[nodiscard]] bool jumps(Point from, Point to) const {
    return std::abs(to.x - from.x) > turn / 2 && !spans_map(from, to);
  }
  [[nodiscard]] bool has_jump(const Shape& shape) const;

  // The longitude that an edge gains.
  [[nodiscard]] double eastward(Point from, Point to) const {
    return jumps(from, to) ? std::remainder(to.x - from.x, turn) : to.x - from.x;
  }

  // Whether a point is inside a ring. One that goes round the globe holds the nearer pole.
  [[nodiscard]] bool holds(const Ring& ring, Point point) const;
  [[nodiscard]] bool has_inside_on_left(const Ring& ring) const;

  // The same longitude, from `west` up to `east`, which only a cut gives. One that is a rounding
  // error away from the seam is put on it.
  [[nodiscard]] double wrap(double longitude) const;

  // The shapes below have been wrapped, and all their edges go the short way.

  // Makes a line continuous, by letting it run off the map.
  void unwrap(Polyline& line) const;

  // A pole is a whole side of the map. A line reaches it, and leaves it, along a meridian.
  [[nodiscard]] Line spread_poles(Line line) const;

  [[nodiscard]] MultiLine cut(const Line& line) const;

  // Closes each zone along the rim of the map. `likely` has the globe if no boundary tells.
  // `is_closed` is as for Region::clip.
  void cut(coverage::Boundaries& boundaries, coverage::Zone likely,
           const std::vector<bool>& is_closed = {}) const;
};

}  // namespace svd::detail
