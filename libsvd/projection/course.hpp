// How an edge runs between two points of some coordinates, and about how long it is on the earth.
//
// It is straight in those coordinates. In lon/lat it goes the short way round (antimeridian.hpp),
// or may be the geodesic. Every function gives the same bits with the two ends swapped.
#pragma once

#include <geodesic.h>

#include <optional>

#include "projection/antimeridian.hpp"
#include "projection/crs.hpp"
#include "projection/stereographic.hpp"

namespace svd::detail {

class Course {
 public:
  // `geodesics` counts only in lon/lat, and must outlive this.
  explicit Course(const Crs& crs, const geod_geodesic* geodesics = nullptr);
  Course(const Stereographic& projection, double earth_radius)
      : earth_radius_(earth_radius), diameter_(projection.diameter()) {}

  // On a map that has been cut: no edge jumps, and a pole is as long as the equator.
  [[nodiscard]] Course flat() const {
    Course course = *this;
    course.map_.reset();
    return course;
  }

  [[nodiscard]] const std::optional<WorldMap>& map() const { return map_; }  // In lon/lat.
  [[nodiscard]] bool is_geodesic() const { return geodesics_ != nullptr; }
  [[nodiscard]] double earth_radius() const { return earth_radius_; }

  // An edge or a part of one. If it jumps the antimeridian, its longitudes run on past that.
  struct Edge {
    Point from;
    Point to;
    bool is_geodesic = false;
  };
  [[nodiscard]] Edge edge(Point from, Point to) const;
  [[nodiscard]] Point middle(const Edge& edge) const;

  // Seldom much less than the truth.
  [[nodiscard]] double metres(const Edge& edge) const;

  // In metres: no edge near these points bends tighter on the earth.
  [[nodiscard]] double least_radius(Point a, Point b) const;

  // In a stereographic plane, about how many metres the nearer point is from the centre. Otherwise
  // 0.
  [[nodiscard]] double offset(Point a, Point b) const;

  // How far `between` lies from the middle of the edge, as a share of the way from end to end.
  [[nodiscard]] double bend(Point a, Point between, Point b) const;

  // For the images of an edge of so few metres: whether it crosses a break in a projected map.
  [[nodiscard]] bool is_torn(Point a, Point b, double metres) const;

  // The stereographic plane has no point for the antipode of its centre, so a short edge past that
  // would run through the whole plane. This is a point by which it can go round.
  [[nodiscard]] std::optional<Point> detour(Point a, Point b) const;

 private:
  double earth_radius_;
  double metres_per_unit_ = 1;
  double diameter_ = 0;  // Of a stereographic plane.
  std::optional<WorldMap> map_;
  const geod_geodesic* geodesics_ = nullptr;
};

}  // namespace svd::detail
