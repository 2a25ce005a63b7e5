#include "projection/far_side.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/box_tree.hpp"
#include "projection/footprint.hpp"
#include "shapes/polygon/geos.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

constexpr std::array<double, 3> turns{-360, 0, 360};

// Files of the whole world often stop just short of 180.
constexpr double whole_turn_degrees = 359.999;

Box turned_box(const Box& box, double turn) {
  return {{box.min.x + turn, box.min.y}, {box.max.x + turn, box.max.y}};
}

// With a point about every tenth of a degree on the edges that are at least this long.
Ring with_dense_edges(const Ring& ring, double least_degrees) {
  Ring dense{ring.front()};
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const Point a = ring[i - 1];
    const Point b = ring[i];
    const double degrees = std::min(360.0, std::hypot(b.x - a.x, b.y - a.y));
    const int steps = degrees < least_degrees ? 1 : static_cast<int>(degrees * 10);
    for (int step = 1; step < steps; ++step) {
      const double fraction = static_cast<double>(step) / steps;
      dense.push_back({std::lerp(a.x, b.x, fraction), std::lerp(a.y, b.y, fraction)});
    }
    dense.push_back(b);
  }
  return dense;
}

// Such an edge goes the short way round, so the ring is not what it seems on a flat map.
bool has_edge_over_antimeridian(const Ring& ring) {
  const auto jumps = [](Point a, Point b) {
    const double width = std::abs(b.x - a.x);
    return width > 180 && width < whole_turn_degrees;
  };
  return std::ranges::adjacent_find(ring, jumps) != ring.end();
}

}  // namespace

std::optional<NearSide> NearSide::around(const Box& area, const WorkingProjection& projection,
                                         const Crs& source, const Crs& layer) {
  constexpr double widest_metres = 5e6;
  const bool is_projected = projection.reprojects() || source.is_projected();
  if (!is_projected || !layer.is_geographic() || layer.unit() != 1 || area.is_empty() ||
      std::hypot(area.width(), area.height()) * projection.metres_per_unit() > widest_metres) {
    return std::nullopt;
  }
  std::vector<Point> grid = grid_over(area, 16);
  try {
    projection.to_source(grid);
    if (Transform(source, layer).apply(grid)) return NearSide(grid);
  } catch (const InputError&) {
    // The area is not all on the source's map, so no side of the globe is known to be far.
  }
  return std::nullopt;
}

bool NearSide::cut(MultiPolygon& polygons, bool only_if_needed) const {
  bool is_any_cut = false;
  MultiPolygon result;
  for (Polygon& polygon : polygons) {
    std::optional<MultiPolygon> rest;
    if (!only_if_needed || may_turn_inside_out(polygon)) rest = rest_of(polygon);
    if (rest) {
      std::ranges::move(*rest, std::back_inserter(result));
      is_any_cut = true;
    } else {
      result.push_back(std::move(polygon));
    }
  }
  polygons = std::move(result);
  return is_any_cut;
}

NearSide::NearSide(std::span<const Point> lon_lat) {
  Footprint footprint;
  footprint.include(lon_lat);
  const Box area = footprint.lon_lat_box();
  antipode_ = {(area.min.x + area.max.x) / 2 - 180, -(area.min.y + area.max.y) / 2};
  box_ = {{area.min.x - near_side_degrees, area.min.y - near_side_degrees},
          {area.max.x + near_side_degrees, area.max.y + near_side_degrees}};
  if (std::max(-box_.min.y, box_.max.y) >= 90 || box_.width() >= 360) {
    box_.min.x = -180;
    box_.max.x = 180;
  }
}

bool NearSide::may_turn_inside_out(const Polygon& polygon) const {
  const Box box = box_around(polygon.shell);
  return box.width() >= whole_turn_degrees || std::ranges::any_of(turns, [&](double turn) {
           return turned_box(box, turn).contains(antipode_);
         });
}

std::optional<MultiPolygon> NearSide::rest_of(const Polygon& polygon) const {
  if (has_edge_over_antimeridian(polygon.shell) ||
      std::ranges::any_of(polygon.holes, has_edge_over_antimeridian)) {
    return std::nullopt;
  }
  const Box box = box_around(polygon.shell);
  for (const double turn : turns) {
    const Box near = turned_box(box_, turn);
    if (lies_in(box, near)) return std::nullopt;
  }
  MultiPolygon parts;
  std::optional<geos::Geometry> whole;
  for (const double turn : turns) {
    const Box near = turned_box(box_, turn);
    if (!intersects(near, box)) continue;
    if (!whole) {
      const Polygon dense{with_dense_edges(polygon.shell, whole_turn_degrees), polygon.holes};
      whole = geos::make_valid(geos::from(dense));
    }

    const geos::Geometry window = geos::from(Polygon{with_dense_edges(ring_of(near), 0), {}});
    std::ranges::move(geos::polygons_of(geos::intersection(*whole, window)),
                      std::back_inserter(parts));
  }
  return parts;
}

}  // namespace svd::detail
