// Draws the faces of cells on the ellipsoid: a Pen, as shapes/coverage/drafter.hpp describes one.
#pragma once

#include "globe/edge_tracer.hpp"
#include "projection/course.hpp"
#include "shapes/coverage/drafter.hpp"

namespace svd::detail {

class GlobePen {
 public:
  using Shared = GlobeDrawing;
  using Face = coverage::Face;
  using Spoke = coverage::Spoke;

  GlobePen(const GlobeDrawing& drawing, coverage::Boundaries& boundaries);

  [[nodiscard]] bool meets_a_level(SiteId site) const;

  void begin(SiteId site, const Face& face, std::uint32_t strip, const Spoke& spoke, VertexId tip,
             Point middle);
  void end(std::uint32_t strip, const Spoke& spoke, VertexId tip);
  void draw_spoke(const Spoke& spoke, VertexId tip, Label left, Label right);

  void begin_round(const Face& face, Point center);
  void end_round();

  void visit(EdgeId edge, const Face& face, const Face* other, coverage::Need need);
  void visit(const FarSide::Edge& edge, const Face& face, const Face* other, coverage::Need need);
  [[nodiscard]] std::span<const FarSide::Edge> edges_beyond(EdgeId edge) const {
    return drawing_.far_side.edges_for(edge);
  }

 private:
  using Station = EdgeTracer::Station;

  // Where a level's curve begins or ends.
  struct Mark {
    Point point;
    double position = 0;  // As from position_in,
    int turns = 0;        // and round a lone point, how often that has started again.
  };

  [[nodiscard]] bool is_below_levels(VertexId vertex) const;
  void take(std::span<const Station> stations, const Face& face, const Face* other,
            coverage::Need need);
  void follow(const Station& station, int turns);
  void cross_cut(std::uint32_t next, Point tip, double clearance);
  void draw_spoke(const Spoke& spoke, Point tip, double clearance, Label left, Label right);
  void draw_level(std::uint32_t level, const Mark& to);

  [[nodiscard]] double position_of(const Station& station, std::uint32_t level);
  [[nodiscard]] Mark mark_on(const Spoke& spoke, std::uint32_t level);
  [[nodiscard]] Spoke spoke_at(double position) const;
  [[nodiscard]] CurvePoint walk(const Spoke& spoke, double metres, double parameter) const;
  void add(Point from, std::span<const CurvePoint> between, Point to, coverage::Zone left,
           coverage::Zone right);

  const GlobeDrawing& drawing_;
  const Ellipsoid& ellipsoid_;
  const coverage::DistanceBands& bands_;
  coverage::Boundaries& boundaries_;
  EdgeTracer tracer_;

  // The face that is being swept.
  Face face_;
  std::pair<double, double> positions_;  // The least and the greatest.
  std::uint32_t strip_ = 0;
  std::uint32_t band_ = 0;
  std::vector<Mark> level_starts_;  // Where the boundary last rose past each level below band_.
  std::optional<std::vector<Station>> round_;

  std::vector<CurvePoint> samples_;
  Polyline line_;
};

// Leads a line round the point that the plane has no image of, where it passes right by it.
void add_detours(Polyline& line, const Ellipsoid& ellipsoid);

}  // namespace svd::detail
