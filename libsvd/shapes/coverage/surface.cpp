#include "shapes/coverage/surface.hpp"

#include <map>
#include <unordered_map>

#include "base/box.hpp"
#include "shapes/boundaries/coverage_repair.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail::coverage {

std::optional<Zone> inside_out_zone(const Boundaries& boundaries,
                                    const std::vector<bool>& is_closed, double least_area) {
  struct Sum {
    double origin = 0;
    double area = 0;
    double size = 0;  // Of the terms.
  };
  std::unordered_map<Zone, Sum> sums;
  for (const Boundary& boundary : boundaries.list()) {
    for (const Zone zone : {boundary.left, boundary.right}) {
      if (!is_closed.empty() && (zone == outside || !is_closed[zone])) continue;
      Sum& sum = sums.try_emplace(zone, Sum{boundary.points[0].x}).first->second;
      for (std::uint32_t i = 1; i < boundary.size; ++i) {
        const Point a = boundary.points[i - 1];
        const Point b = boundary.points[i];
        const double term = ((a.x - sum.origin) + (b.x - sum.origin)) * (b.y - a.y) / 2;
        sum.area += zone == boundary.left ? term : -term;
        sum.size += std::abs(term);
      }
    }
  }
  std::optional<std::pair<double, Zone>> least;
  for (const auto& [zone, sum] : sums) {
    if (sum.area >= -std::max(least_area, 1e-13 * sum.size)) continue;
    if (!least || std::pair(sum.area, zone) < *least) least = {sum.area, zone};
  }
  return least ? std::optional(least->second) : std::nullopt;
}

// Inside that of any polygon, so that clipping keeps or drops the whole of it.
void add_frame(Boundaries& boundaries, Zone zone) {
  boundaries.add(frame_ring(0.5), zone, outside, no_input);
}

Zone remove_frame(Boundaries& boundaries) {
  Zone zone = outside;
  std::erase_if(boundaries.list(), [&](const Boundary& boundary) {
    if (!is_on_frame(boundary.points[0])) return false;
    zone = std::min(boundary.left, boundary.right);
    return true;
  });
  return zone;
}

Boundaries boundaries_of(const MultiPolygon& polygons) {
  Boundaries boundaries;
  for (const Polygon& polygon : polygons) {
    boundaries.add(polygon.shell, 0, outside, no_input);
    for (const Ring& hole : polygon.holes) boundaries.add(hole, 0, outside, no_input);
  }
  return boundaries;
}

MultiPolygon repaired_polygons(Boundaries& boundaries) {
  std::vector<ZoneArea> areas = repair(boundaries);
  return areas.empty() ? MultiPolygon() : std::move(areas.front().polygons);
}

}  // namespace svd::detail::coverage
