// What a coverage needs to know when its plane is a projection of the globe.
//
// The plane has no point for the antipode of its centre. An area that holds that point is bounded
// by a *frame* (shapes/polygon/rings.hpp), which is no boundary on the globe.
#pragma once

#include <optional>
#include <vector>

#include "shapes/boundaries/boundaries.hpp"
#include "shapes/coverage/distance_bands.hpp"
#include "shapes/coverage/site_faces.hpp"
#include "shapes/coverage/tile_ownership.hpp"

namespace svd::detail::coverage {

// An edge of the diagram, or a part of it, with the labels on either side of its middle.
struct DrawnEdge {
  Polyline points;
  Label left = no_label;
  Label right = no_label;
  InputId source = no_input;
};

// Takes the place of the plane's own distances. Points are still those of the plane, and lengths
// are metres. Any thread may call any function.
class Surface {
 public:
  virtual ~Surface() = default;

  // No two points of the box are farther apart.
  [[nodiscard]] virtual double span_of(const Box& box) const = 0;
  [[nodiscard]] virtual Point nearest_point(const Segment& segment, Point point) const = 0;
  [[nodiscard]] virtual double distance(Point point, const Segment& segment) const = 0;
  [[nodiscard]] virtual double scale_at(Point point) const = 0;  // Metres in a unit of the plane.

  // As draw_boundaries and draw_all_edges, before any clipping.
  [[nodiscard]] virtual Boundaries draw(const SiteFaces& site_faces, const Labelling& labelling,
                                        const DistanceBands& bands, const TileOwnership* ownership,
                                        Joining joining) const = 0;
  [[nodiscard]] virtual std::vector<DrawnEdge> draw_edges(const SiteFaces& site_faces,
                                                          const Labelling& labelling,
                                                          const DistanceBands& bands,
                                                          const TileOwnership* ownership) const = 0;
};

// The zone whose boundaries enclose the most negative area, if that is beyond rounding and
// `least_area`. It is the one that reaches to infinity. `is_closed` is as for Region::clip.
std::optional<Zone> inside_out_zone(const Boundaries& boundaries,
                                    const std::vector<bool>& is_closed = {}, double least_area = 0);

void add_frame(Boundaries& boundaries, Zone zone);

// Returns the zone that was in it, or else the outside.
Zone remove_frame(Boundaries& boundaries);

// Each ring must have the inside on its left. They bound zone 0.
Boundaries boundaries_of(const MultiPolygon& polygons);
MultiPolygon repaired_polygons(Boundaries& boundaries);

}  // namespace svd::detail::coverage
