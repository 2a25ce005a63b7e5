// One feature as the reader gives it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "shapes/polygon.hpp"
#include "svd/geometry.hpp"

namespace svd::detail {

// Any geometry, flattened: no Z or M, no curves, no nesting, no empty parts. Rings are closed and
// otherwise as they were read, so a polygon may be invalid and either way round.
struct Shape {
  std::vector<Point> points;
  std::vector<Polyline> lines;
  MultiPolygon polygons;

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
    for (auto& line : self.lines) {
      visit(line);
    }
    for (auto& polygon : self.polygons) {
      visit(polygon.shell);
      for (auto& hole : polygon.holes) {
        visit(hole);
      }
    }
  }
};

struct Feature {
  std::int64_t fid = 0;
  std::uint32_t layer = 0;  // An index into Source::layer_names().
  std::string record;       // See attributes.hpp.
  Shape shape;
};

}  // namespace svd::detail
