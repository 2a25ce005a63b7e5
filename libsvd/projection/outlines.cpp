#include "projection/outlines.hpp"

#include <algorithm>
#include <array>

#include "base/message.hpp"
#include "base/segment_intersection.hpp"
#include "projection/projection_state.hpp"
#include "shapes/coverage/surface.hpp"
#include "shapes/polygon/geos.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {
namespace {

bool ring_holds(const Ring& ring, Point point, const Course& course) {
  if (course.map()) return course.map()->holds(ring, point);
  bool is_inside = false;
  for (std::size_t i = 1; i < ring.size(); ++i) {
    if (ray_crosses(point, {ring[i - 1], ring[i]})) is_inside = !is_inside;
  }
  return is_inside;
}

// Whether a polygon and its image disagree on what is inside. A boundary may pass right by one of
// the points that are tried, but hardly by two.
bool comes_inside_out(const Polygon& polygon, const Polygon& image, const Course& course,
                      const PointMover& back) {
  const Course plane{Crs()};
  int votes = 0;
  for (const Point place : {Point{31415.9, 27182.8}, {-57721.5, 16180.3}, {14142.1, -69314.7}}) {
    std::array source{place};
    if (back(source))
      votes += holds(polygon, source[0], course) == holds(image, place, plane) ? -1 : 1;
  }
  return votes > 0;
}

// With a point halfway along each edge that is wide enough to be taken for a jump.
void halve_wide_edges(Ring& ring, const WorldMap& map) {
  for (std::size_t i = 1; i < ring.size();) {
    if (std::abs(ring[i].x - ring[i - 1].x) <= map.turn / 4) {
      ++i;
    } else {
      ring.insert(ring.begin() + static_cast<std::ptrdiff_t>(i), (ring[i - 1] + ring[i]) * 0.5);
    }
  }
}

// The boxes of the map that hold a box of the plane, and a margin in degrees.
std::vector<Box> windows_round(const Box& area, double margin, const WorkingProjection& projection,
                               Point& antipode) {
  const WorkingProjection::State& state = projection.state();
  const double unit = state.crs_set->geographic.unit();
  constexpr int steps = 16;
  std::vector<Point> grid = grid_over(area, steps);
  if (state.stereographic) {
    if (std::max(length(area.min), length(area.max)) > state.stereographic->diameter()) return {};
    state.unproject(grid, -180);
  } else if (!state.crs_set->source_to_geographic.apply(grid)) {
    return {};
  }
  for (Point& point : grid) point = point * unit;
  Footprint footprint;
  footprint.include(grid);
  Box box = footprint.lon_lat_box();
  antipode = Point{(box.min.x + box.max.x) / 2 - 180, -(box.min.y + box.max.y) / 2} * (1 / unit);
  // Between the points of the grid, the area reaches no farther than they are apart.
  const double gap = state.course().metres({area.min, area.max}) / steps / 1e5;
  box = grown(box, margin + gap + 1e-6);
  const double highest = std::max(-box.min.y, box.max.y);
  const double width = highest >= 89 ? 360 : gap / std::cos(highest * std::numbers::pi / 180);
  box = {{box.min.x - width, std::max(box.min.y, -91.0)},
         {box.max.x + width, std::min(box.max.y, 91.0)}};
  if (box.width() >= 360)
    return {{Point{-181, box.min.y} * (1 / unit), Point{181, box.max.y} * (1 / unit)}};
  std::vector<Box> windows;
  for (const double turn : {-360, 0, 360}) {
    windows.push_back(
        {(box.min + Point{turn, 0}) * (1 / unit), (box.max + Point{turn, 0}) * (1 / unit)});
  }
  return windows;
}

}  // namespace

bool holds(const Polygon& polygon, Point point, const Course& course) {
  bool is_inside = ring_holds(polygon.shell, point, course);
  for (const Ring& hole : polygon.holes) is_inside = is_inside != ring_holds(hole, point, course);
  return is_inside;
}

void project_shapes(std::span<Shape> shapes, const Passing& passing, const PointMover& back) {
  // Only a wide polygon, or one that lies far out in the plane, can hold the antipode.
  struct Doubt {
    std::size_t shape = 0;
    std::size_t number = 0;
    Shape given;
  };
  std::vector<Doubt> doubts;
  const double far = passing.from.earth_radius();
  Polyline starts;
  for (const Shape& shape : shapes) {
    for (const Polygon& polygon : shape.polygons) {
      starts.push_back(polygon.shell.empty() ? Point{} : polygon.shell.front());
    }
  }
  passing.move(starts);
  for (std::size_t i = 0, next = 0; i < shapes.size(); ++i) {
    for (std::size_t j = 0; j < shapes[i].polygons.size(); ++j) {
      const Polygon& polygon = shapes[i].polygons[j];
      const Box box = box_around(polygon.shell);
      const double metres = passing.from.metres({{box.min.x, 0}, {box.max.x, box.height()}});
      if (length(starts[next++]) + metres > far && !box.is_empty()) {
        doubts.push_back({i, j, {.polygons = {polygon}}});
      }
    }
  }
  static_cast<void>(densify(shapes, passing));
  for (auto& [shape, number, given] : doubts) {
    if (passing.from.is_geodesic()) {
      const Passing in_place{passing.from, passing.from, [](std::span<Point>) {},
                             passing.tolerance};
      static_cast<void>(densify({&given, 1}, in_place));
    }
    Polygon& image = shapes[shape].polygons[number];
    if (comes_inside_out(given.polygons.front(), image, passing.from, back)) {
      image.holes.insert(image.holes.begin(), std::exchange(image.shell, frame_ring()));
    }
  }
}

OutlineProjector::OutlineProjector(const WorkingProjection& projection, const Crs& layer,
                                   const std::optional<Box>& needed, const Box& bounds,
                                   bool heeds_geodesic)
    : projection_(projection),
      layer_(layer.is_known() ? layer : projection.state().crs_set->source),
      course_(heeds_geodesic ? projection.course_in(layer_) : Course(layer_)),
      is_all_needed_(!needed) {
  const ProjectionChooser::CrsSet& crs_set = *projection.state().crs_set;
  const bool is_on_earth = layer_.is_geographic() || layer_.is_projected();
  if (!projection.reprojects() &&
      (!crs_set.geographic.is_known() || !is_on_earth || layer_.is_same(crs_set.source))) {
    to_map_ = Transform(layer_, crs_set.source);
    return;
  }
  lon_lat_ = crs_set.geographic;
  to_map_ = Transform(layer_, lon_lat_);
  if (bounds.is_empty() || (!needed && projection.reprojects())) return;
  windows_ =
      windows_round(needed.value_or(bounds), needed ? 0 : near_side_degrees, projection, antipode_);
}

bool OutlineProjector::is_near(const Box& lon_lat) const {
  return windows_.empty() ||
         std::ranges::any_of(windows_, [&](const Box& box) { return intersects(box, lon_lat); });
}

Passing OutlineProjector::way_to_map() const {
  const Crs& target = lon_lat_.is_known() ? lon_lat_ : projection_.state().crs_set->source;
  const auto move = [this, target](std::span<Point> points) {
    if (!to_map_.apply(points))
      throw InputError("cannot be transformed to '" + target.name() + "'");
    if (!lon_lat_.is_known()) return;
    const WorldMap map = WorldMap::of(lon_lat_);
    for (Point& point : points) {
      point = {map.wrap(point.x), std::clamp(point.y, -map.pole(), map.pole())};
    }
  };
  const auto matters = [this](Point a, Point b) {
    return is_all_needed_ || is_near(grown(box_of(a, b), distance(a, b)));
  };
  return {course_, Course(target), move, projection_.allowed_bend(), false, matters};
}

Passing OutlineProjector::way_to_plane() const {
  const WorkingProjection::State& state = projection_.state();
  const auto move = [&state](std::span<Point> points) {
    if (state.stereographic) return state.project(points);
    if (!state.crs_set->from_geographic().to_source.apply(points)) {
      throw InputError("cannot be transformed to '" + state.crs_set->source.name() + "'");
    }
  };
  return {Course(lon_lat_), state.course(), move, projection_.allowed_bend(),
          !state.crs_set->tolerance};
}

// Valid, and with no edge that jumps.
MultiPolygon OutlineProjector::on_map(Polygon polygon) const {
  Shape shape{.polygons = {std::move(polygon)}};
  const bool is_flat =
      !course_.map() || (!course_.is_geodesic() && !course_.map()->has_jump(shape));
  if (is_flat) {
    if (to_map_.is_identity() && !is_near(bounds_of(shape))) return {};
    geos::repair(shape.polygons);
    if (to_map_.is_identity() || shape.polygons.empty()) return shape.polygons;
    const PointMover move = [this](std::span<Point> points) { return to_map_.apply(points); };
    const Point inside = geos::point_on_surface(geos::from(shape.polygons.front()));
    orient_rings(shape.polygons, !turns_over(move, inside, 1 / course_.metres({{}, {0, 1}})));
  } else {
    const Ring& shell = shape.polygons.front().shell;
    shape.for_each_run([&](Ring& ring) {
      if (ring.size() > 3 && course_.map()->has_inside_on_left(ring) != (&ring == &shell)) {
        std::ranges::reverse(ring);
      }
    });
  }
  const bool spans_map = course_.map() && bounds_of(shape).height() > course_.map()->pole();
  static_cast<void>(densify({&shape, 1}, way_to_map()));
  coverage::Boundaries boundaries = coverage::boundaries_of(shape.polygons);
  WorldMap::of(lon_lat_).cut(boundaries, spans_map ? 0 : coverage::outside);
  return coverage::repaired_polygons(boundaries);
}

MultiPolygon OutlineProjector::near_parts(const Polygon& on_map) const {
  const Box box = box_around(on_map.shell);
  MultiPolygon parts;
  for (const Box& window : windows_) {
    if (lies_in(box, window)) return {on_map};
    if (!intersects(box, window)) continue;
    const geos::Geometry part =
        geos::intersection(geos::from(on_map), geos::from(Polygon{ring_of(window)}));
    std::ranges::move(geos::polygons_of(part), std::back_inserter(parts));
  }
  return parts;
}

bool OutlineProjector::may_turn_inside_out(const Polygon& on_map) const {
  const Box box = box_around(on_map.shell);
  const double turn = WorldMap::of(lon_lat_).turn;
  return box.width() >= turn * (359.999 / 360) || box.contains(antipode_) ||
         box.contains(antipode_ + Point{turn, 0});
}

// Both sides of the seam have one image, so a polygon that reaches both is slit until repaired.
MultiPolygon OutlineProjector::in_plane(MultiPolygon on_map) const {
  const WorkingProjection::State& state = projection_.state();
  const WorldMap map = WorldMap::of(lon_lat_);
  orient_rings(on_map, !state.is_mirrored);
  Shape shape{.polygons = std::move(on_map)};
  shape.for_each_run([&](Ring& ring) { halve_wide_edges(ring, map); });
  if (state.stereographic) {
    project_shapes({&shape, 1}, way_to_plane(), [&](std::span<Point> points) {
      state.unproject(points, -180);
      return true;
    });
  } else if (!densify({&shape, 1}, way_to_plane())) {
    throw InputError("cannot be transformed to '" + state.crs_set->source.name() + "'");
  }
  coverage::Boundaries boundaries = coverage::boundaries_of(shape.polygons);
  return coverage::repaired_polygons(boundaries);
}

void OutlineProjector::to_plane(Shape& shape) {
  if (!lon_lat_.is_known()) {
    if (!to_map_.is_identity()) static_cast<void>(densify({&shape, 1}, way_to_map()));
    return;
  }
  MultiPolygon polygons;
  for (Polygon& given : std::exchange(shape.polygons, {})) {
    for (Polygon& polygon : on_map(std::move(given))) {
      const bool is_cut = !windows_.empty() && (!is_all_needed_ || may_turn_inside_out(polygon));
      has_cut_too_much_ = has_cut_too_much_ || (is_cut && is_all_needed_);
      std::ranges::move(is_cut ? near_parts(polygon) : MultiPolygon{std::move(polygon)},
                        std::back_inserter(polygons));
    }
  }
  if (!to_map_.is_identity() || course_.is_geodesic()) {
    static_cast<void>(densify({&shape, 1}, way_to_map()));
    for (Polyline& line : shape.lines) WorldMap::of(lon_lat_).unwrap(line);
  }
  const WorldMap map = WorldMap::of(lon_lat_);
  std::erase_if(shape.lines, [&](const Polyline& line) {
    return !is_all_needed_ && !is_near(box_around(line)) && !map.has_jump({.lines = {line}});
  });
  if (!densify({&shape, 1}, way_to_plane())) {
    throw InputError("cannot be transformed to '" + projection_.state().crs_set->source.name() +
                     "'");
  }
  for (Polygon& polygon : polygons) {
    std::ranges::move(in_plane({std::move(polygon)}), std::back_inserter(shape.polygons));
  }
}

}  // namespace svd::detail
