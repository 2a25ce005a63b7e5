// The vertices and edges of a diagram where they truly lie on the ellipsoid.
#pragma once

#include <unordered_map>

#include "globe/equidistance.hpp"
#include "globe/far_side.hpp"

namespace svd::detail {

// What all the threads that draw one coverage share.
struct GlobeDrawing {
  const Ellipsoid& ellipsoid;
  const coverage::SiteFaces& site_faces;
  const coverage::Faces& faces;
  const coverage::DistanceBands& bands;
  const FarSide& far_side;
  std::function<const SiteIndex&()> index;  // As for Equidistance.
  Equidistance::Complaint complain;
};

// One thread's. Whichever thread or cell asks, a vertex or an edge has the same bits.
class EdgeTracer {
 public:
  struct Vertex {
    CurvePoint on_sphere;
    Point point;
    double clearance = 0;
    std::vector<Equidistance::Junction> junctions{};
  };

  // The band that a stretch of an edge is in, and the strips of the faces on its left and right.
  using Place = std::array<std::uint32_t, 3>;

  struct Station {
    Point point;
    Vector3 at;  // On the sphere's own edge.
    Place before{};
    Place after{};
  };

  explicit EdgeTracer(const GlobeDrawing& drawing);

  [[nodiscard]] Equidistance& equidistance() { return equidistance_; }
  Vertex vertex(VertexId id);

  // The edge must have length. The stations last until the next call, and include what lies beyond
  // the last level.
  std::span<const Station> trace(EdgeId edge, const coverage::Face& left,
                                 const coverage::Face& right);
  std::span<const Station> trace(const FarSide::Edge& edge, const coverage::Face& left,
                                 const coverage::Face& right);

 private:
  struct Bisector;
  struct Event;

  Vertex far_vertex(std::uint32_t number);
  Vertex settled(const CurvePoint& on_sphere, std::span<const SiteId> sites);
  [[nodiscard]] bool is_near_a_level(double clearance) const;
  [[nodiscard]] bool comes_first(SiteId site, SiteId other) const;
  [[nodiscard]] Segment shape_of(SiteId site) const;

  bool trace_as_in_plane(EdgeId edge);
  void follow(Bisector& bisector);
  [[nodiscard]] double clearance_of(const Bisector& bisector, const CurvePoint& point) const;
  void find_events(const Bisector& bisector, const Event& from, const Event& to,
                   std::vector<Event>& events) const;
  [[nodiscard]] Vector3 corner_of_level(const Bisector& bisector, const Event& event) const;
  void add_station(const Bisector& bisector, const Event& event, const Place& after);
  void turn_round();

  const GlobeDrawing& drawing_;
  const Ellipsoid& ellipsoid_;
  const Diagram& diagram_;
  const coverage::DistanceBands& bands_;
  Equidistance equidistance_;
  std::unordered_map<VertexId, Vertex> vertices_;  // Those that took long.
  std::unordered_map<std::uint32_t, Vertex> far_vertices_;
  std::vector<CurvePoint> samples_;
  Path path_;
  std::vector<Station> stations_;
  CurvePoint last_;  // Of the last station.
};

}  // namespace svd::detail
