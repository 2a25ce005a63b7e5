// The ellipsoid as the surface of a coverage: geodesic bands, and boundaries at equal geodesic
// distances.
#pragma once

#include "globe/edge_tracer.hpp"
#include "shapes/coverage/surface.hpp"

namespace svd::detail {

class Globe final : public coverage::Surface {
 public:
  // Hears of the worst places where a boundary misses the tolerance: in lon/lat, and by how much.
  using Complaint = std::function<void(Point lon_lat, double metres)>;

  // The projection must reproject.
  explicit Globe(const WorkingProjection& projection, Complaint complain = {})
      : ellipsoid_(projection), complain_(std::move(complain)) {}

  // Whether the plane's own distances would miss the tolerance, in a box of it and up to a
  // clearance.
  [[nodiscard]] bool is_needed(const Box& area, double clearance, double tolerance) const;

  // Whether cells up to this clearance depend only on their neighbours in the plane's diagram, so
  // that tiles can draw them.
  [[nodiscard]] bool suits_tiles(const Box& bounds, double clearance, double tolerance) const;

  [[nodiscard]] double span_of(const Box& box) const override;
  [[nodiscard]] Point nearest_point(const Segment& segment, Point point) const override;
  [[nodiscard]] double distance(Point point, const Segment& segment) const override;
  [[nodiscard]] double scale_at(Point point) const override;

  [[nodiscard]] coverage::Boundaries draw(const coverage::SiteFaces& site_faces,
                                          const Labelling& labelling,
                                          const coverage::DistanceBands& bands,
                                          const coverage::TileOwnership* ownership,
                                          coverage::Joining joining) const override;
  [[nodiscard]] std::vector<coverage::DrawnEdge> draw_edges(
      const coverage::SiteFaces& site_faces, const Labelling& labelling,
      const coverage::DistanceBands& bands,
      const coverage::TileOwnership* ownership) const override;

 private:
  [[nodiscard]] GlobeDrawing drawing_of(const coverage::SiteFaces& site_faces,
                                        const coverage::Faces& faces,
                                        const coverage::DistanceBands& bands, bool is_tile) const;

  Ellipsoid ellipsoid_;
  Complaint complain_;
};

}  // namespace svd::detail
