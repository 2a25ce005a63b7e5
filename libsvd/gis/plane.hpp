// The plane in which the work is done, and the ways into and out of it.
//
//   source's system --to_plane--> plane --to_output--> source's system, or -t_srs
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "gis/crs.hpp"
#include "gis/distance.hpp"
#include "gis/feature.hpp"
#include "gis/footprint.hpp"
#include "gis/row.hpp"
#include "svd/geometry.hpp"

namespace svd::detail {

class Report;

struct PlaneOptions {
  bool is_planar = false;  // -planar
  std::string t_srs{};
  std::optional<Distance> tolerance{};  // How far a straight border may bend on the way out.
};

// Cheap to copy. Every function is safe to call from many threads at once.
class Plane {
 public:
  Plane();  // The plane of a source with no reference system.

  // Whether it differs from the source's system. If so, its unit is the metre.
  [[nodiscard]] bool is_projected() const;
  // Whether to_output changes anything.
  [[nodiscard]] bool transforms_output() const;

  [[nodiscard]] Crs crs() const;  // Of the plane itself. Slow.
  [[nodiscard]] const Crs& output_crs() const;

  // In the plane's units. Throws UsageError for metres in a plane of degrees.
  [[nodiscard]] double length(Distance distance) const;
  [[nodiscard]] double metres_per_unit() const;  // 1 if unknown.

  // Geodesic metres between two points of the plane if is_projected(), else the plain distance.
  [[nodiscard]] double ground_distance(Point from, Point to) const;

  // These throw InputError for a point that has no image.
  void to_plane(std::span<Point> points) const;
  void to_plane(Shape& shape) const;
  void to_source(std::span<Point> points) const;
  [[nodiscard]] Point to_output(Point point) const;

  // Long edges get more points, the same from either direction, so neighbours still match. A valid
  // polygon stays valid. In lon/lat, shapes are cut at the antimeridian and closed over a pole; a
  // single Line is not cut, and runs on past 180 degrees.
  void to_output(RowGeometry& geometry) const;

  // A box in the source's system that holds this box of the plane.
  [[nodiscard]] Box source_window(const Box& box) const;

  struct State;

 private:
  friend class PlaneChooser;
  explicit Plane(std::shared_ptr<const State> state);
  std::shared_ptr<const State> state_;
};

// Applies the rule: a projected source is worked on as it is; one in lon/lat, or off by over 1%
// where the data lies, in a conformal projection centred on the data.
class PlaneChooser {
 public:
  // `report` must outlive this. Throws UsageError for a bad `t_srs`.
  PlaneChooser(const Crs& source, const PlaneOptions& options, Report& report);

  [[nodiscard]] const Crs& output_crs() const;

  // Takes microseconds, and is thread-safe, so each polygon can have its own. Warns of data too
  // wide for one plane, and calls it `polygon` if it is just one.
  [[nodiscard]] Plane plane_for(const Footprint& data, const std::string& polygon = {}) const;

  struct Systems;

 private:
  std::shared_ptr<const Systems> systems_;
  Report* report_;
};

// Warns if all the points of a secondary dataset lie far from the source. Both are in the
// plane; `flag` is such as "-points".
void warn_if_far(std::span<const Segment> points, const Box& source_bounds, const std::string& flag,
                 Report& report);

}  // namespace svd::detail
