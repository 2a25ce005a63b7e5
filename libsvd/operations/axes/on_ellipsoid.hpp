// Takes the circles of an axis from a polygon's plane to the ellipsoid, where widths are geodesic.
#pragma once

#include "globe/geodesic_index.hpp"
#include "shapes/medial_axis/path.hpp"

namespace svd::detail {

// One thread's. If the projection does not reproject, it changes nothing.
class AxisOnEllipsoid {
 public:
  // Both must outlive this.
  AxisOnEllipsoid(const WorkingProjection& projection, const Polygon& polygon);

  // Its points are still those of the plane, and its radii are metres.
  [[nodiscard]] Path moved(Path path);

  // Of a path that has been moved.
  [[nodiscard]] axes::Widths widths_of(const Path& path) const;
  [[nodiscard]] double length_of(const Path& path) const;

 private:
  Circle moved(const Circle& circle);
  double clearance_in_plane(Point point);
  double geodesic_clearance(Vector3 at, double estimate);

  const WorkingProjection& projection_;
  const Polygon& polygon_;
  std::optional<Ellipsoid> ellipsoid_;
  std::vector<Segment> sides_;
  BoxTree tree_;
  std::optional<GeodesicIndex> index_;
};

}  // namespace svd::detail
