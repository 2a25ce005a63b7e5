// Cuts lon/lat shapes at the edge of the map, in such a way that neighbours still share their
// points.
#pragma once

#include "shapes/polygon/row_geometry.hpp"
#include "svd/polygon.hpp"

namespace svd::detail {

// A map from `west` to a full turn east of it. Every edge of a shape goes the short way round.
struct WorldMap {
  double west = -180;
  double turn = 360;

  [[nodiscard]] double east() const { return west + turn; }
  [[nodiscard]] double pole() const { return turn / 4; }

  // The same longitude, on the map.
  [[nodiscard]] double wrap(double longitude) const;

  // The shapes below have their points on the map.

  // A pole is a whole side of the map. Replaces a point on one by two, at the longitudes by which
  // the line comes and goes.
  [[nodiscard]] Line spread_poles(Line line) const;

  // Makes a line continuous, by letting it run off the map.
  void unwrap(Polyline& line) const;

  [[nodiscard]] MultiLine cut(const Line& line) const;

  // Rings have the inside on their left. One round a pole is closed along the top or the bottom of
  // the map. The result may touch itself there.
  [[nodiscard]] MultiPolygon cut(Polygon polygon) const;

  // For a polygon that holds the whole seam and both poles: its shell is a hole in the map.
  [[nodiscard]] MultiPolygon outside_of(Polygon polygon) const;
};

}  // namespace svd::detail
