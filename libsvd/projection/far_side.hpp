// Cuts lon/lat polygons down to the source's side of the globe, before they are projected.
//
// Every projection sends some point to infinity, such as the antipode or the far pole. A ring round
// that point comes out inside out: Antarctica would cover Europe, and the ocean only the land.
#pragma once

#include <optional>
#include <span>

#include "projection/working_projection.hpp"
#include "svd/polygon.hpp"

namespace svd::detail {

inline constexpr int near_side_degrees = 30;

// All that lies within `near_side_degrees` of an area.
class NearSide {
 public:
  // For a layer in the CRS `layer`, round a projected box of a source in `source`. None if
  // the layer is not in degrees or is not to be projected, or if the box is no small part of the
  // globe.
  static std::optional<NearSide> around(const Box& area, const WorkingProjection& projection,
                                        const Crs& source, const Crs& layer);

  // Returns whether any was cut. With `only_if_needed`, those that are sure to project well stay.
  bool cut(MultiPolygon& polygons, bool only_if_needed) const;

 private:
  explicit NearSide(std::span<const Point> lon_lat);

  [[nodiscard]] bool may_turn_inside_out(const Polygon& polygon) const;
  // Nothing if it is to stay as it is.
  [[nodiscard]] std::optional<MultiPolygon> rest_of(const Polygon& polygon) const;

  Box box_;  // Its longitudes may pass 180.
  Point antipode_;
};

}  // namespace svd::detail
