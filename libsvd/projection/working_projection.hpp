// The projection in which the work is done, and the transforms to and from it.
//
//   source's CRS --to_plane--> projection --to_output--> source's CRS, or -t_srs
#pragma once

#include <geodesic.h>

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "projection/crs.hpp"
#include "projection/distance.hpp"
#include "projection/footprint.hpp"
#include "shapes/polygon/row_geometry.hpp"
#include "svd/geometry.hpp"
#include "svd/polygon.hpp"

namespace svd::detail {

class Course;
class Stereographic;

namespace coverage {
class Boundaries;
}

struct ProjectionOptions {
  bool is_planar = false;               // -planar
  Crs output{};                         // None means the source's.
  std::optional<Distance> tolerance{};  // How far a straight boundary may bend on the way out.
  bool is_geodesic = false;             // -geodesic
};

// Cheap to copy. Every function is safe to call from many threads at once.
class WorkingProjection {
 public:
  WorkingProjection();  // That of a source with no CRS.

  // Whether it differs from the source's CRS. If so, its unit is the metre at its centre.
  [[nodiscard]] bool reprojects() const;
  // Whether its unit is the degree, as for lon/lat under -planar.
  [[nodiscard]] bool is_in_degrees() const;
  // Whether the data lies in no one hemisphere.
  [[nodiscard]] bool is_global() const;
  // Whether left in the plane is right on the earth, as in EPSG:2065.
  [[nodiscard]] bool is_mirrored() const;
  [[nodiscard]] std::optional<Side> on_earth(std::optional<Side> side) const;

  // Whether to_output changes anything.
  [[nodiscard]] bool transforms_output() const;

  [[nodiscard]] const Crs& output_crs() const;

  // These two are only for one that reprojects.
  [[nodiscard]] const Stereographic& stereographic() const;
  [[nodiscard]] const geod_geodesic& ellipsoid() const;

  // In projected units. Throws UsageError for metres if those are degrees.
  [[nodiscard]] double length(const Distance& distance) const;
  [[nodiscard]] std::optional<double> length(const std::optional<Distance>& distance) const {
    return distance ? std::optional(length(*distance)) : std::nullopt;
  }
  [[nodiscard]] std::vector<double> rising_lengths(
      std::span<const Distance> distances) const;  // Each once.
  [[nodiscard]] double metres_per_unit() const;    // 1 if unknown.

  // Geodesic metres between two projected points if reprojects(), else the plain distance.
  [[nodiscard]] double geodesic_distance(Point from, Point to) const;
  [[nodiscard]] double length_of(const Segment& segment) const;  // The same, quick if it is short.

  // How the edges of a CRS run, and in metres, how far they may stray from that in another.
  [[nodiscard]] Course course_in(const Crs& crs) const;
  [[nodiscard]] double allowed_bend() const;

  // These throw InputError for a point that has no image.
  void to_plane(std::span<Point> points) const;
  void to_source(std::span<Point> points) const;
  [[nodiscard]] Point to_output(Point point) const;

  // Long edges get more points, so that they keep their course. A polygon that holds the antipode
  // of the centre gets a frame as its shell (shapes/polygon/rings.hpp).
  void to_plane(std::span<Shape> shapes) const;
  void to_plane(Shape& shape) const { to_plane({&shape, 1}); }
  void to_plane(Line& line) const;

  // For a point on a segment that to_plane has made: the same point on the edge's true course.
  [[nodiscard]] Point on_course(const Segment& segment, Point point) const;

  // Long edges get more points, the same from either direction, so neighbours still match. Where
  // the output CRS's map ends, shapes are cut, and closed along its rim. Polygons are valid. A
  // single Line in lon/lat is not cut, and runs on past 180 degrees; one that is cut becomes a
  // MultiLine.
  void to_output(RowGeometry& geometry) const;

  // The same for a whole coverage, which then needs repair. `is_closed` is as for Region::clip.
  void to_output(coverage::Boundaries& boundaries, const std::vector<bool>& is_closed = {}) const;

  // A box in the source's CRS that holds this projected box.
  [[nodiscard]] Box source_window(const Box& box) const;

  struct State;
  [[nodiscard]] const State& state() const { return *state_; }  // For this folder.

 private:
  friend class ProjectionChooser;
  explicit WorkingProjection(std::shared_ptr<const State> state);
  std::shared_ptr<const State> state_;
};

// Applies the rule: a projected source is worked on as it is; one in lon/lat, or off by over 1%
// where the data lies, in a conformal projection centred on the data.
class ProjectionChooser {
 public:
  ProjectionChooser(const Crs& source, const ProjectionOptions& options);

  [[nodiscard]] const Crs& output_crs() const;

  // How the source's edges run.
  [[nodiscard]] Course course() const;

  // Takes microseconds, and is thread-safe, so each polygon can have its own.
  [[nodiscard]] WorkingProjection projection_for(const Footprint& data) const;

  // One in which a polygon needs no frame, unless it leaves next to nothing of the globe.
  [[nodiscard]] WorkingProjection projection_round(const Polygon& polygon) const;

  struct CrsSet;

 private:
  std::shared_ptr<const CrsSet> crs_set_;
};

}  // namespace svd::detail
