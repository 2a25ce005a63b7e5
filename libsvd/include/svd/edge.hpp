// The edges of a diagram as ready geometry: segments, rays, lines and parabolas.
//
// Each point of an edge is the centre of an empty circle, whose radius is the *clearance* there.
//
// Guarantees
//  - Ends are the diagram's vertices, bit for bit, so edges that meet give the same point.
//  - An edge and its twin give the same points in opposite order, however the diagram was built.
//  - Points are computed from the sites, so they are accurate even if an end is extremely far away.
//  - An Edge is a value: all but its ids stay usable after its diagram has changed or gone.
//
//   for (const svd::Edge& edge : svd::edges_of(diagram)) {
//     for (const svd::Path& path : edge.sample({.tolerance = 0.01, .box = window})) {
//       for (const svd::Circle& circle : path) draw(circle.center);
//     }
//   }
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "svd/diagram.hpp"
#include "svd/geometry.hpp"

namespace svd {

enum class EdgeShape : std::uint8_t { segment, ray, line, parabola };

// Points along an edge, each with its clearance.
using Path = std::vector<Circle>;

struct Sampling {
  // How far a chord may stray from a parabola. 0 means a thousandth of the local clearance.
  double tolerance = 0;

  // Only what lies in the box, and within this clearance, is given. A ray or line needs one of
  // them.
  std::optional<Box> box{};
  double max_clearance = std::numeric_limits<double>::infinity();
};

class Edge {
 public:
  // Diagram::has_length(id) must hold.
  Edge(const Diagram& diagram, EdgeId id);
  // The same, for a caller who already has vertex_circle() of both ends.
  Edge(const Diagram& diagram, EdgeId id, const Circle& start, const Circle& end);

  [[nodiscard]] EdgeId id() const { return id_; }
  [[nodiscard]] EdgeShape shape() const;

  // The four sites that define it: one on each side, and the third of each end's circle. That is
  // `site_at_infinity` where the edge has no end.
  [[nodiscard]] SiteId left_site() const { return left_site_; }
  [[nodiscard]] SiteId right_site() const { return right_site_; }
  [[nodiscard]] SiteId start_site() const { return start_site_; }
  [[nodiscard]] SiteId end_site() const { return end_site_; }

  // Whether it separates a segment from one of its own ends. A medial axis leaves those out.
  [[nodiscard]] bool is_at_own_end() const { return is_at_own_end_; }

  // Where the edge has no end, the radius is infinite and the centre means nothing.
  [[nodiscard]] const Circle& start() const { return start_; }
  [[nodiscard]] const Circle& end() const { return end_; }

  [[nodiscard]] double min_clearance() const;
  [[nodiscard]] double max_clearance() const;

  // The parts that `sampling` keeps, in order, each of two or more points. A parabola's apex is
  // always among them, so no chord passes the focus. Throws UsageError if a part has no end, or the
  // tolerance is so small that it would take over ten million points.
  [[nodiscard]] std::vector<Path> sample(const Sampling& sampling = {}) const;

  // ---- The edge as a function of a parameter: the distance from origin() along direction().
  //
  // It rises from start to end, and the clearance grows with its size.

  [[nodiscard]] Point origin() const { return origin_; }        // For a parabola, its focus.
  [[nodiscard]] Point direction() const { return direction_; }  // For one, along its directrix.
  [[nodiscard]] Point apex() const { return at(0).center; }     // It may lie past an end.
  [[nodiscard]] double start_parameter() const { return start_parameter_; }
  [[nodiscard]] double end_parameter() const { return end_parameter_; }
  [[nodiscard]] Circle at(double parameter) const;

  // The size of the parameter where the clearance is as given; 0 if it is nowhere that small.
  [[nodiscard]] double reach(double clearance) const;

  // Adds the points that sample() gives strictly between two rising, finite parameters.
  void sample_between(double from, double to, double tolerance, Path& path) const;

 private:
  // How the clearance depends on the parameter.
  enum class Law : std::uint8_t { hyperbolic, linear, parabolic };

  void set_between_points(Point left, Point right);
  void set_at_own_end(Point end, Point direction);
  void set_between_segments(const Diagram& diagram);
  void set_parabola(Point focus, const Segment& directrix, bool is_focus_on_left);
  void measure_ends(const Diagram& diagram);

  struct Stop;
  [[nodiscard]] std::vector<Stop> stops(const Sampling& sampling) const;
  [[nodiscard]] std::vector<double> parameters_where(double Point::*axis, double value) const;

  Circle start_;
  Circle end_;
  Point origin_;
  Point direction_;
  Point opening_;     // A parabola's unit vector from directrix to focus.
  double least_ = 0;  // The clearance at parameter 0.
  double slope_ = 0;  // Under the linear law.
  double start_parameter_ = 0;
  double end_parameter_ = 0;
  EdgeId id_;
  SiteId left_site_;
  SiteId right_site_;
  SiteId start_site_;
  SiteId end_site_;
  Law law_ = Law::hyperbolic;
  bool is_at_own_end_ = false;
};

// Diagram::circle(id), or one of infinite radius for a vertex at infinity.
[[nodiscard]] Circle vertex_circle(const Diagram& diagram, VertexId id);

// One of each pair of twins that has length: the one whose left site has the lower id.
[[nodiscard]] std::vector<Edge> edges_of(const Diagram& diagram);

// The edges of a cell that have length, anticlockwise. If the cell is unbounded, the first comes
// from infinity. Throws UsageError if there is no such site.
[[nodiscard]] std::vector<Edge> border_of(const Diagram& diagram, SiteId site);

}  // namespace svd
