#include "globe/globe.hpp"

#include <mutex>
#include <numbers>

#include "base/parallel.hpp"
#include "globe/globe_pen.hpp"
#include "shapes/coverage/shared_boundaries.hpp"
#include "svd/edge.hpp"

namespace svd::detail {
namespace {

using coverage::DrawnEdge;
using coverage::SiteFaces;

// What depends on the diagram alone, and so is made once for all its coverages.
struct DiagramOnGlobe {
  DiagramOnGlobe(const SiteFaces& site_faces, const Ellipsoid& ellipsoid)
      : far_side(site_faces.diagram(), ellipsoid) {}

  FarSide far_side;
  std::once_flag is_indexed;
  std::optional<SiteIndex> index;
};

// Only a corner of the hull can be nearest to the antipode of the centre.
coverage::Zone zone_at_antipode(const GlobeDrawing& drawing) {
  const Diagram& diagram = drawing.site_faces.diagram();
  const Vector3 antipode{0, 0, -1};
  SiteId nearest{0};
  double metres = infinity;
  const std::vector<SiteId>& corners = drawing.far_side.corners();
  for (const SiteId site : corners.empty() ? std::vector{nearest} : corners) {
    const double own =
        drawing.ellipsoid.between(drawing.ellipsoid.lift(diagram.site(site).from), antipode).metres;
    if (own < metres) nearest = site;
    metres = std::min(metres, own);
  }
  const coverage::Face face = drawing.faces.of_point(nearest);
  return drawing.bands.zone(face.label(strip_in(face, drawing.ellipsoid, antipode)),
                            face.is_enclosed ? 0 : drawing.bands.band_of(metres));
}

// The parts within the last level.
void add_parts(std::span<const EdgeTracer::Station> stations, const GlobeDrawing& drawing,
               const coverage::EdgeOwners& owners, std::vector<DrawnEdge>& edges) {
  Polyline line;
  for (const EdgeTracer::Station& station : stations) {
    line.push_back(station.point);
    if (station.after[0] < drawing.bands.count() && &station != &stations.back()) continue;
    add_detours(line, drawing.ellipsoid);
    if (line.size() > 1) edges.push_back({line, owners.left, owners.right, owners.source});
    line.clear();
  }
}

template <typename AnyEdge>
void add_edge(const AnyEdge& edge, const coverage::Face& left, const coverage::Face& right,
              EdgeTracer& tracer, const GlobeDrawing& drawing, std::vector<DrawnEdge>& edges) {
  const std::span<const EdgeTracer::Station> stations = tracer.trace(edge, left, right);
  const EdgeTracer::Place& middle = stations[(stations.size() - 1) / 2].after;
  add_parts(stations, drawing,
            {left.label(middle[1]), right.label(middle[2]), source_between(left, right)}, edges);
}

void add_edges_for(EdgeId id, EdgeTracer& tracer, const GlobeDrawing& drawing,
                   std::vector<DrawnEdge>& edges) {
  const Diagram& diagram = drawing.site_faces.diagram();
  const coverage::Faces& faces = drawing.faces;
  if (diagram.right_site(id) == site_at_infinity) {
    for (const FarSide::Edge& edge : drawing.far_side.edges_for(id)) {
      if (edge.left > edge.right) continue;
      add_edge(edge, faces.of_point(edge.left), faces.of_point(edge.right), tracer, drawing, edges);
    }
  } else if (!diagram.has_length(id)) {
    return;
  } else if (drawing.site_faces.is_at_own_end(id)) {
    const Edge edge(diagram, id);
    const double middle =
        std::clamp(edge.start_parameter(), -1.0, 0.0) + std::clamp(edge.end_parameter(), 0.0, 1.0);
    add_parts(tracer.trace(id, {}, {}), drawing,
              owners_of(drawing.site_faces, faces, edge, edge.at(middle).center), edges);
  } else {
    add_edge(id, faces.across(diagram.twin(id)), faces.across(id), tracer, drawing, edges);
  }
}

}  // namespace

bool Globe::is_needed(const Box& area, double clearance, double tolerance) const {
  const double farthest = length(outermost_corner(area));
  clearance = std::min(clearance, farthest);
  // The plane's scale changes by this share across the area.
  const double change = ellipsoid_.plane_error({}, farthest) / farthest;
  return farthest > 0 && change * clearance > Tolerance{tolerance}.at(clearance) / 2;
}

bool Globe::suits_tiles(const Box& bounds, double clearance, double tolerance) const {
  const double to_antipode = std::numbers::pi - 2 * std::atan(length(outermost_corner(bounds)) /
                                                              ellipsoid_.map().diameter());
  return clearance < 0.45 * to_antipode * ellipsoid_.radius() &&
         ellipsoid_.sphere_error(clearance) <= Tolerance{tolerance}.at(clearance);
}

double Globe::span_of(const Box& box) const {
  return std::min(2 * ellipsoid_.radius_of(box), std::numbers::pi * ellipsoid_.radius());
}

Point Globe::nearest_point(const Segment& segment, Point point) const {
  return ellipsoid_.nearest_on_sphere(segment, ellipsoid_.lift(point));
}

double Globe::distance(Point point, const Segment& segment) const {
  return ellipsoid_.foot(segment, ellipsoid_.lift(point)).way.metres;
}

double Globe::scale_at(Point point) const { return ellipsoid_.map().scale_at(point); }

GlobeDrawing Globe::drawing_of(const SiteFaces& site_faces, const coverage::Faces& faces,
                               const coverage::DistanceBands& bands, bool is_tile) const {
  auto& prepared = site_faces.attached<DiagramOnGlobe>(ellipsoid_);
  const auto index = [&]() -> const SiteIndex& {
    std::call_once(prepared.is_indexed, [&] { prepared.index.emplace(site_faces, ellipsoid_); });
    return *prepared.index;
  };
  const auto complain = [this](Point point, double metres) {
    if (complain_) complain_(ellipsoid_.map().inverse(point), metres);
  };
  GlobeDrawing drawing{ellipsoid_, site_faces, faces, bands, prepared.far_side, index, complain};
  if (is_tile) drawing.index = nullptr;  // See suits_tiles.
  return drawing;
}

coverage::Boundaries Globe::draw(const SiteFaces& site_faces, const Labelling& labelling,
                                 const coverage::DistanceBands& bands,
                                 const coverage::TileOwnership* ownership,
                                 coverage::Joining joining) const {
  const coverage::Faces faces(site_faces, labelling);
  const GlobeDrawing drawing = drawing_of(site_faces, faces, bands, ownership != nullptr);
  coverage::Boundaries boundaries = coverage::draft_all<GlobePen>(
      {site_faces, bands, faces, ownership, joining}, labelling, drawing);
  if (ownership != nullptr) return boundaries;
  const coverage::Zone zone = inside_out_zone(boundaries).value_or(zone_at_antipode(drawing));
  add_frame(boundaries, zone);
  return boundaries;
}

std::vector<DrawnEdge> Globe::draw_edges(const SiteFaces& site_faces, const Labelling& labelling,
                                         const coverage::DistanceBands& bands,
                                         const coverage::TileOwnership* ownership) const {
  const Diagram& diagram = site_faces.diagram();
  const coverage::Faces faces(site_faces, labelling);
  const GlobeDrawing drawing = drawing_of(site_faces, faces, bands, ownership != nullptr);
  std::vector<DrawnEdge> all;
  std::mutex mutex;
  const auto draw_some = [&](std::size_t first, std::size_t last) {
    check_cancel();
    EdgeTracer tracer(drawing);
    std::vector<DrawnEdge> edges;
    for (std::size_t i = first; i < last; ++i) {
      const EdgeId id{static_cast<std::uint32_t>(i)};
      const SiteId left = diagram.left_site(id);
      const SiteId right = diagram.right_site(id);
      if (left > right || (ownership != nullptr && !ownership->holds_edge(left, right))) continue;
      add_edges_for(id, tracer, drawing, edges);
    }
    const std::scoped_lock lock(mutex);
    std::ranges::move(edges, std::back_inserter(all));
  };
  run_in_chunks(diagram.edge_count(), 0, draw_some, 1024);
  return all;
}

}  // namespace svd::detail
