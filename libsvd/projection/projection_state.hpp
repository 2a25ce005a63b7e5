// What the files of this folder know of a WorkingProjection.
//
// The way out has two legs, and the map is cut between them:
//
//   projection --(inverse stereographic,) to_map--> lon/lat on `map` --from_map--> output CRS
#pragma once

#include <geodesic.h>

#include <memory>
#include <mutex>
#include <optional>
#include <span>

#include "projection/antimeridian.hpp"
#include "projection/course.hpp"
#include "projection/stereographic.hpp"
#include "projection/working_projection.hpp"

namespace svd::detail {

// What all the working projections of one source have in common.
struct ProjectionChooser::CrsSet {
  Crs source;
  Crs geographic;  // The source's lon/lat CRS; none if the work is planar whatever the data.
  Crs output;
  std::optional<Distance> tolerance;
  bool is_geodesic = false;
  Transform source_to_geographic;
  Transform source_to_output;
  geod_geodesic ellipsoid{};

  // Made when first asked for, since most projected sources never need them.
  struct WayBack {
    Transform to_source;
    Transform to_output;
    std::optional<double> seam;  // The longitude at which a projected output CRS's map ends.
  };
  [[nodiscard]] const WayBack& from_geographic() const;

 private:
  mutable std::once_flag has_way_back_;
  mutable WayBack way_back_;
};

struct WorkingProjection::State {
  std::shared_ptr<const ProjectionChooser::CrsSet> crs_set;
  std::optional<Stereographic> stereographic;
  Transform to_map;
  std::optional<WorldMap> map;  // None if the output CRS has no edge to cut at.
  Transform from_map;
  double source_west = -180;  // In degrees: where the source's longitudes start.
  double size = 0;            // Of the data, in projected units.
  Point middle;               // Of the data, in the plane.
  bool is_global = false;
  bool is_mirrored = false;

  // How edges run in the plane.
  [[nodiscard]] Course course() const;

  // Between projected coordinates and the source's lon/lat CRS. Only with a projection.
  void project(std::span<Point> points) const;
  void unproject(std::span<Point> points, double west) const;
};

// Whether a transform turns shapes over, near a point. False if it fails there.
bool turns_over(const PointMover& move, Point point, double step);

}  // namespace svd::detail
