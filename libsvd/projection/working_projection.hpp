// The projection in which the work is done, and the transforms to and from it.
//
//   source's CRS --to_plane--> projection --to_output--> source's CRS, or -t_srs
#pragma once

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

struct ProjectionOptions {
  bool is_planar = false;               // -planar
  Crs output{};                         // None means the source's.
  std::optional<Distance> tolerance{};  // How far a straight boundary may bend on the way out.
};

// Cheap to copy. Every function is safe to call from many threads at once.
class WorkingProjection {
 public:
  WorkingProjection();  // That of a source with no CRS.

  // Whether it differs from the source's CRS. If so, its unit is the metre.
  [[nodiscard]] bool reprojects() const;
  // Whether its unit is the degree, as for lon/lat under -planar.
  [[nodiscard]] bool is_in_degrees() const;

  // Whether to_output changes anything.
  [[nodiscard]] bool transforms_output() const;

  [[nodiscard]] const Crs& output_crs() const;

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

  // These throw InputError for a point that has no image.
  void to_plane(std::span<Point> points) const;
  void to_plane(Shape& shape) const;
  void to_source(std::span<Point> points) const;
  [[nodiscard]] Point to_output(Point point) const;

  // Long edges get more points, the same from either direction, so neighbours still match. A valid
  // polygon stays valid. In lon/lat, shapes are cut at the antimeridian and closed over a pole; a
  // single Line is not cut, and runs on past 180 degrees.
  void to_output(RowGeometry& geometry) const;

  // A box in the source's CRS that holds this projected box.
  [[nodiscard]] Box source_window(const Box& box) const;

  struct State;

 private:
  friend class ProjectionChooser;
  explicit WorkingProjection(std::shared_ptr<const State> state);
  std::shared_ptr<const State> state_;
};

// Applies the rule: a projected source is worked on as it is; one in lon/lat, or off by over 1%
// where the data lies, in a conformal projection centred on the data.
class ProjectionChooser {
 public:
  // `warn` is told, on any thread, how wrong lengths are and what to say of it.
  using WidthWarning = std::function<void(double error, const std::string& message)>;
  ProjectionChooser(const Crs& source, const ProjectionOptions& options, WidthWarning warn = {});

  [[nodiscard]] const Crs& output_crs() const;

  // Takes microseconds, and is thread-safe, so each polygon can have its own. Warns of data too
  // wide for one projection, and calls it `polygon` if it is just one.
  [[nodiscard]] WorkingProjection projection_for(const Footprint& data,
                                                 const std::string& polygon = {}) const;

  struct CrsSet;

 private:
  std::shared_ptr<const CrsSet> crs_set_;
  WidthWarning warn_;
};

}  // namespace svd::detail
