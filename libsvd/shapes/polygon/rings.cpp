#include "shapes/polygon/rings.hpp"

#include <algorithm>
#include <cmath>

#include "base/orientation.hpp"
#include "base/vector2.hpp"
#include "shapes/polygon/geos.hpp"

namespace svd::detail {
namespace {

template <typename Visit>
void for_each_ring_of(MultiPolygon& polygons, Visit visit) {
  for (Polygon& polygon : polygons) {
    visit(polygon.shell, true);
    for (Ring& hole : polygon.holes) visit(hole, false);
  }
}

// Returns whether anything moved.
bool round_rings(MultiPolygon& polygons, const std::function<double(double)>& round) {
  bool has_moved = false;
  for_each_ring_of(polygons, [&](Ring& ring, bool /*is_shell*/) {
    for (Point& point : ring) {
      const Point rounded{round(point.x), round(point.y)};
      has_moved = has_moved || rounded != point;
      point = rounded;
    }
  });
  return has_moved;
}

}  // namespace

Box bounds_of(const Shape& shape) {
  Box box;
  shape.for_each_run([&](const std::vector<Point>& run) {
    for (const Point point : run) box.include(point);
  });
  return box;
}

Point first_point(const Shape& shape) {
  if (!shape.points.empty()) return shape.points.front();
  return shape.lines.empty() ? shape.polygons.front().shell.front() : shape.lines.front().front();
}

bool runs_anticlockwise(const Ring& ring) {
  if (ring.size() < 4) return true;
  // A simple ring turns its own way at its first point by x and y, which is a convex corner.
  const std::size_t count = ring.size() - 1;
  const auto lowest = std::min_element(ring.begin(), ring.end() - 1, is_before);
  const auto neighbour = [&](std::size_t step) {
    auto at = static_cast<std::size_t>(lowest - ring.begin());
    for (std::size_t tried = 0; tried < count && ring[at] == *lowest; ++tried) {
      at = (at + step) % count;
    }
    return ring[at];
  };
  return orientation(neighbour(count - 1), *lowest, neighbour(1)) >= 0;
}

double area_of(const Polygon& polygon) {
  const auto enclosed_by = [](const Ring& ring) {
    double twice = 0;
    for (std::size_t i = 2; i < ring.size(); ++i)
      twice += cross(ring[i - 1] - ring[0], ring[i] - ring[0]);
    return std::abs(twice) / 2;
  };
  double area = enclosed_by(polygon.shell);
  for (const Ring& hole : polygon.holes) area -= enclosed_by(hole);
  return area;
}

Ring canonical_ring(Ring ring, bool is_anticlockwise) {
  ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
  if (ring.size() < 4) return {};
  ring.pop_back();
  std::ranges::rotate(ring, std::ranges::min_element(ring, is_before));
  ring.push_back(ring.front());
  if (runs_anticlockwise(ring) != is_anticlockwise) std::ranges::reverse(ring);
  return ring;
}

void orient_rings(MultiPolygon& polygons, bool shells_anticlockwise) {
  for_each_ring_of(polygons, [&](Ring& ring, bool is_shell) {
    if (runs_anticlockwise(ring) != (is_shell == shells_anticlockwise)) std::ranges::reverse(ring);
  });
}

void repair_if_invalid(MultiPolygon& polygons) {
  if (geos::repair(polygons)) orient_rings(polygons, true);
}

void round_validly(MultiPolygon& polygons, const std::function<double(double)>& round,
                   double grid) {
  // A repair makes new points, which must be rounded in turn.
  constexpr int most_repairs = 3;
  for (int repair = 0; repair < most_repairs; ++repair) {
    if (!round_rings(polygons, round)) return;
    repair_if_invalid(polygons);
  }
  if (grid == 0) {
    double largest = 1;
    for_each_ring_of(polygons, [&](const Ring& ring, bool /*is_shell*/) {
      for (const Point point : ring) {
        largest = std::max({largest, std::abs(point.x), std::abs(point.y)});
      }
    });
    grid = std::pow(10, std::ceil(std::log10(largest)) - 13);  // Every format keeps 13 digits.
  }
  const geos::Geometry snapped(
      GEOSGeom_setPrecision_r(geos::context(), geos::from(polygons).get(), grid, 0));
  polygons = geos::polygons_of(snapped);
  orient_rings(polygons, true);
}

}  // namespace svd::detail
