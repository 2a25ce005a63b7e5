#include "projection/working_projection.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "projection/outlines.hpp"
#include "projection/projection_state.hpp"

#include "base/box.hpp"
#include "base/message.hpp"
#include "base/text.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

Passing way_to_plane(const WorkingProjection& projection) {
  const WorkingProjection::State& state = projection.state();
  return {projection.course_in(state.crs_set->source), state.course(),
          [&projection](std::span<Point> points) { projection.to_plane(points); },
          projection.allowed_bend(), !state.crs_set->tolerance};
}

}  // namespace

Course WorkingProjection::State::course() const {
  if (stereographic) return {*stereographic, crs_set->geographic.semi_major_axis()};
  return Course(crs_set->source);
}

void WorkingProjection::State::project(std::span<Point> points) const {
  const double unit = crs_set->geographic.unit();
  for (Point& point : points) {
    const Point place{point.x * unit, point.y * unit};
    if (!(std::abs(place.y) <= highest_latitude)) {
      throw InputError("the point (" + number_text(place.x) + ", " + number_text(place.y) +
                       ") has a latitude past 90 degrees; correct the CRS with {s_srs}, or use "
                       "{planar}"_msg);
    }
    point = stereographic.value().forward(place);
  }
}

void WorkingProjection::State::unproject(std::span<Point> points, double west) const {
  const Stereographic& local = stereographic.value();
  const double unit = crs_set->geographic.unit();
  for (Point& point : points) {
    Point place = local.inverse(point);
    if (place.x < west || place.x > west + 360) place.x = WorldMap{.west = west}.wrap(place.x);
    point = {place.x / unit, place.y / unit};
  }
}

WorkingProjection::WorkingProjection() {
  auto state = std::make_shared<State>();
  state->crs_set = std::make_shared<ProjectionChooser::CrsSet>();
  state_ = std::move(state);
}

WorkingProjection::WorkingProjection(std::shared_ptr<const State> state)
    : state_(std::move(state)) {}

bool WorkingProjection::reprojects() const { return state_->stereographic.has_value(); }

bool WorkingProjection::is_in_degrees() const {
  return !reprojects() && state_->crs_set->source.is_geographic();
}

bool WorkingProjection::is_global() const { return state_->is_global; }

bool WorkingProjection::is_mirrored() const { return state_->is_mirrored; }

std::optional<Side> WorkingProjection::on_earth(std::optional<Side> side) const {
  if (!side || !is_mirrored()) return side;
  return side == Side::left ? Side::right : Side::left;
}

const Stereographic& WorkingProjection::stereographic() const {
  return state_->stereographic.value();
}

const geod_geodesic& WorkingProjection::ellipsoid() const { return state_->crs_set->ellipsoid; }

Course WorkingProjection::course_in(const Crs& crs) const {
  return Course(crs, state_->crs_set->is_geodesic ? &ellipsoid() : nullptr);
}

// The sampling of curves uses the tolerance, so this takes only a little more.
double WorkingProjection::allowed_bend() const {
  const double metres = is_in_degrees() ? state_->course().metres({{}, {0, 1}}) : metres_per_unit();
  const std::optional<Distance>& tolerance = state_->crs_set->tolerance;
  return tolerance ? std::max(length(*tolerance) * metres / 10, 1e-6)
                   : default_bend(state_->size * metres);
}

bool WorkingProjection::transforms_output() const {
  return reprojects() || !state_->to_map.is_identity();
}

const Crs& WorkingProjection::output_crs() const { return state_->crs_set->output; }

double WorkingProjection::metres_per_unit() const {
  const Crs& source = state_->crs_set->source;
  return reprojects() || source.is_geographic() ? 1 : source.unit();
}

double WorkingProjection::length(const Distance& distance) const {
  if (!distance.is_metres) return distance.value;
  if (is_in_degrees()) {
    throw UsageError(mention(distance.option) +
                     ": with {planar}, a lon/lat source is worked on in degrees, so a distance "
                     "cannot have a unit; "
                     "leave out the unit or {planar}"_msg);
  }
  return distance.value / metres_per_unit();
}

std::vector<double> WorkingProjection::rising_lengths(std::span<const Distance> distances) const {
  std::vector<double> lengths;
  for (const Distance& distance : distances) lengths.push_back(length(distance));
  std::ranges::sort(lengths);
  lengths.erase(std::unique(lengths.begin(), lengths.end()), lengths.end());
  return lengths;
}

double WorkingProjection::geodesic_distance(Point from, Point to) const {
  if (!state_->stereographic) return std::hypot(to.x - from.x, to.y - from.y);
  const Point a = state_->stereographic->inverse(from);
  const Point b = state_->stereographic->inverse(to);
  double metres = 0;
  geod_inverse(&state_->crs_set->ellipsoid, a.y, a.x, b.y, b.x, &metres, nullptr, nullptr);
  return metres;
}

double WorkingProjection::length_of(const Segment& segment) const {
  constexpr double short_metres = 2000;  // Up to this, one scale is right to a part in 100 million.
  const double in_plane = distance(segment.from, segment.to);
  if (!state_->stereographic) return in_plane;
  const double metres = in_plane * stereographic().scale_at((segment.from + segment.to) * 0.5);
  return in_plane < short_metres ? metres : geodesic_distance(segment.from, segment.to);
}

void WorkingProjection::to_plane(std::span<Point> points) const {
  if (!state_->stereographic) return;
  const ProjectionChooser::CrsSet& crs_set = *state_->crs_set;
  if (!crs_set.source_to_geographic.apply(points)) {
    throw InputError("a point lies outside the range of '" + crs_set.source.name() +
                     "'; correct the CRS with {s_srs}, or use {planar}"_msg);
  }
  state_->project(points);
}

void WorkingProjection::to_plane(Line& line) const {
  if (state_->stereographic) static_cast<void>(densify(line, way_to_plane(*this)));
}

void WorkingProjection::to_plane(std::span<Shape> shapes) const {
  if (!state_->stereographic) return;
  project_shapes(shapes, way_to_plane(*this), [this](std::span<Point> points) {
    state_->unproject(points, state_->source_west);
    return state_->crs_set->from_geographic().to_source.apply(points);
  });
}

Point WorkingProjection::on_course(const Segment& segment, Point point) const {
  constexpr double least_metres = 50;  // A shorter edge bends by under a tenth of a millimetre.
  if (!reprojects() || state_->crs_set->is_geodesic || point == segment.from ||
      point == segment.to || state_->course().metres({segment.from, segment.to}) < least_metres) {
    return point;
  }
  std::array places{segment.from, segment.to, point};
  to_source(places);
  const Course course(state_->crs_set->source);
  if (course.map()) {
    // A pole has no longitude of its own.
    for (const std::size_t end : {0U, 1U}) {
      if (std::abs(places[end].y) > course.map()->pole() * (1 - 1e-14)) return point;
    }
    Polyline line(places.begin(), places.end());
    course.map()->unwrap(line);
    std::ranges::copy(line, places.begin());
  } else if (course.is_torn(places[0], places[1], geodesic_distance(segment.from, segment.to))) {
    return point;
  }
  const Point step = places[1] - places[0];
  std::array moved{places[0] + step * (dot(places[2] - places[0], step) / dot(step, step))};
  to_plane(moved);
  // That is the nearest in the source's coordinates, which need not be conformal.
  const Point along = unit_vector(segment.to - segment.from);
  const Point onto = moved[0] + along * dot(point - moved[0], along);
  return geodesic_distance(point, onto) <= 2 * allowed_bend() ? onto : point;
}

void WorkingProjection::to_source(std::span<Point> points) const {
  if (!state_->stereographic) return;
  state_->unproject(points, state_->source_west);
  if (!state_->crs_set->from_geographic().to_source.apply(points)) {
    throw InputError("the result reaches outside the range of '" + state_->crs_set->source.name() +
                     "'; limit it with {maxdist}, or use {planar}"_msg);
  }
}

Box WorkingProjection::source_window(const Box& box) const {
  if (!state_->stereographic || box.is_empty()) return box;
  constexpr int steps = 32;
  constexpr Box everywhere{{-max_coordinate, -max_coordinate}, {max_coordinate, max_coordinate}};
  const Ring corners = ring_of(box);
  Polyline boundary;
  for (std::size_t side = 0; side < 4; ++side) {
    for (int step = 0; step <= steps; ++step) {
      const double fraction = static_cast<double>(step) / steps;
      boundary.push_back({std::lerp(corners[side].x, corners[side + 1].x, fraction),
                          std::lerp(corners[side].y, corners[side + 1].y, fraction)});
    }
  }
  const std::size_t side_samples = boundary.size();
  for (const double latitude : {-90, 90}) {
    if (const Point pole = state_->stereographic->forward({0, latitude}); box.contains(pole)) {
      boundary.push_back(pole);
    }
  }
  state_->unproject(boundary, state_->source_west);
  if (!state_->crs_set->from_geographic().to_source.apply(boundary)) return everywhere;
  // Between two samples the boundary strays less than they are apart. Across the edge of the map
  // they are a world apart, which rightly makes the window as wide as the world.
  Box window;
  Point margin;
  for (std::size_t i = 0; i < boundary.size(); ++i) {
    window.include(boundary[i]);
    const Point previous = boundary[i > 0 && i < side_samples ? i - 1 : i];
    margin = {std::max(margin.x, std::abs(boundary[i].x - previous.x)),
              std::max(margin.y, std::abs(boundary[i].y - previous.y))};
  }
  return {{window.min.x - margin.x, window.min.y - margin.y},
          {window.max.x + margin.x, window.max.y + margin.y}};
}

}  // namespace svd::detail
