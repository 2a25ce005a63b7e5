// Brings the polygons of any CRS, and of any size, into the working plane.
//
// Every projection sends some point to infinity, and a ring round that point comes out inside out:
// Antarctica would cover Europe, and the ocean only the land. In the stereographic plane such a
// polygon gets a frame. For a source's own projection, polygons are cut down to its side of the
// globe.
#pragma once

#include <optional>
#include <span>

#include "projection/densify.hpp"
#include "projection/working_projection.hpp"

namespace svd::detail {

inline constexpr int near_side_degrees = 30;

// By the parity of its rings, which run as `course` says of a straight edge.
bool holds(const Polygon& polygon, Point point, const Course& course);

// For a `passing` into the stereographic plane. `back` is its inverse.
void project_shapes(std::span<Shape> shapes, const Passing& passing, const PointMover& back);

// For the features of a layer, such as -clip. One thread at a time.
class OutlineProjector {
 public:
  // `needed`, in the plane, is all that matters, if that is known; `bounds` are the source's.
  OutlineProjector(const WorkingProjection& projection, const Crs& layer,
                   const std::optional<Box>& needed, const Box& bounds, bool heeds_geodesic = true);

  // It may leave out what lies beyond the needed box. Throws InputError if the rest has no image.
  void to_plane(Shape& shape);

  // Whether a polygon had to be cut off `near_side_degrees` from the source, though more matters.
  [[nodiscard]] bool has_cut_too_much() const { return has_cut_too_much_; }

 private:
  [[nodiscard]] bool is_near(const Box& lon_lat) const;
  [[nodiscard]] Passing way_to_map() const;
  [[nodiscard]] Passing way_to_plane() const;
  [[nodiscard]] MultiPolygon on_map(Polygon polygon) const;
  [[nodiscard]] MultiPolygon near_parts(const Polygon& on_map) const;
  [[nodiscard]] MultiPolygon in_plane(MultiPolygon on_map) const;
  [[nodiscard]] bool may_turn_inside_out(const Polygon& on_map) const;

  const WorkingProjection& projection_;
  Crs layer_;
  Course course_;
  Crs lon_lat_;  // None if the way does not lead through lon/lat.
  Transform to_map_;
  std::vector<Box> windows_;  // On the map. None means all of it.
  Point antipode_;
  bool is_all_needed_;
  bool has_cut_too_much_ = false;
};

}  // namespace svd::detail
