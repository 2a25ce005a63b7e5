// Lines, polygons and whole geometries as plain coordinates: what svd::shapes takes and returns.
//
// Guarantees
//  - Every polygon that libsvd returns is valid. Its shell runs anticlockwise, its holes clockwise.
//  - A polygon given to libsvd may run either way, and may repeat points.
//
//   const svd::Polygon pond{.shell = {{0, 0}, {40, 0}, {40, 10}, {0, 10}, {0, 0}}};
//   const std::vector<svd::Shape> features{{.polygons = {pond}},
//                                          {.lines = {{{0, 30}, {50, 35}}}},
//                                          {.points = {{60, 5}}}};
#pragma once

#include <vector>

#include "svd/geometry.hpp"

namespace svd {

using Polyline = std::vector<Point>;

// Closed: the last point repeats the first.
using Ring = std::vector<Point>;

struct Polygon {
  Ring shell{};
  std::vector<Ring> holes{};
};

using MultiPolygon = std::vector<Polygon>;

// It runs from `from` through `via` to `to`. With equal ends it is a whole circle, anticlockwise,
// and `via` lies opposite them.
struct CircularArc {
  Point from;
  Point via;
  Point to;

  friend bool operator==(const CircularArc&, const CircularArc&) = default;
};

// An edge of a line or a ring that stands for a stretch of an arc. <svd/arcs.hpp> makes them.
struct Chord {
  Segment edge;
  CircularArc arc;
};

// The geometry of one feature, flattened: no Z or M, no nesting and no empty parts.
struct Shape {
  std::vector<Point> points{};
  std::vector<Polyline> lines{};
  MultiPolygon polygons{};
  std::vector<Chord> chords{};  // Those of its edges that are not truly straight.

  [[nodiscard]] bool is_empty() const {
    return points.empty() && lines.empty() && polygons.empty();
  }

  // Calls `visit` with the points, then each line, then each ring.
  template <typename Visit>
  void for_each_run(Visit&& visit) {
    visit_runs(*this, visit);
  }
  template <typename Visit>
  void for_each_run(Visit&& visit) const {
    visit_runs(*this, visit);
  }

 private:
  template <typename Self, typename Visit>
  static void visit_runs(Self& self, Visit& visit) {
    visit(self.points);
    for (auto& line : self.lines) visit(line);
    for (auto& polygon : self.polygons) {
      visit(polygon.shell);
      for (auto& hole : polygon.holes) visit(hole);
    }
  }
};

}  // namespace svd
