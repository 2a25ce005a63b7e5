#include "operations/axes/on_ellipsoid.hpp"

#include "shapes/polygon/polygon_finder.hpp"

namespace svd::detail {

AxisOnEllipsoid::AxisOnEllipsoid(const WorkingProjection& projection, const Polygon& polygon)
    : projection_(projection), polygon_(polygon) {
  if (projection.reprojects()) ellipsoid_.emplace(projection);
}

double AxisOnEllipsoid::clearance_in_plane(Point point) {
  if (sides_.empty()) tree_ = BoxTree(sides_ = sides_of(polygon_));
  double square = infinity;
  tree_.search_near(point, [&](std::uint32_t side) {
    const Point gap = nearest_point(sides_[side], point) - point;
    return square = std::min(square, dot(gap, gap));
  });
  return std::sqrt(square);
}

double AxisOnEllipsoid::geodesic_clearance(Vector3 at, double estimate) {
  if (!index_) index_.emplace(*ellipsoid_, sides_);
  double least = 1.01 * estimate;
  index_->search(at, least, [&](const GeodesicIndex::Candidate& candidate) {
    return least = std::min(least, ellipsoid_->foot(sides_[candidate.item], at).way.metres);
  });
  return least;
}

// A circle of the plane is a cap of the sphere, with another centre. A centre line's radius may be
// that of the channel and not of the point, as at its ends, so the point moves by its own.
Circle AxisOnEllipsoid::moved(const Circle& circle) {
  const Stereographic& map = ellipsoid_->map();
  const Circle unmoved{circle.center, circle.radius * map.scale_at(circle.center)};
  if (ellipsoid_->plane_error(circle.center, circle.radius) < projection_.allowed_bend())
    return unmoved;
  const double clearance = std::min(circle.radius, clearance_in_plane(circle.center));
  if (clearance < circle.radius / 100) return unmoved;
  auto [at, metres] = ellipsoid_->cap_of({circle.center, clearance});
  // A centre line ignores specks and cracks, which then would be the nearest.
  if (clearance > 0.999 * circle.radius &&
      ellipsoid_->sphere_error(metres) > projection_.allowed_bend()) {
    metres = geodesic_clearance(at, metres);
  }
  return {map.flatten(at), metres * circle.radius / clearance};
}

Path AxisOnEllipsoid::moved(Path path) {
  if (!ellipsoid_) return path;
  for (Circle& circle : path) circle = moved(circle);
  return path;
}

double AxisOnEllipsoid::length_of(const Path& path) const {
  if (!ellipsoid_) return axes::length_of(path);
  double metres = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    metres += projection_.length_of({path[i - 1].center, path[i].center});
  }
  return metres;
}

axes::Widths AxisOnEllipsoid::widths_of(const Path& path) const {
  axes::Widths widths;
  if (!ellipsoid_ || path.size() < 2) {
    widths.include(path);
    return widths;
  }
  // Laid out straight, at its true length.
  Path straight{{{}, path.front().radius}};
  for (std::size_t i = 1; i < path.size(); ++i) {
    const double metres = projection_.length_of({path[i - 1].center, path[i].center});
    straight.push_back({{straight.back().center.x + metres, 0}, path[i].radius});
  }
  widths.include(straight);
  return widths;
}

}  // namespace svd::detail
