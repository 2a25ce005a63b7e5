#include "projection/working_projection.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "projection/projection_state.hpp"

#include "base/box.hpp"
#include "base/message.hpp"
#include "base/text.hpp"
#include "svd/error.hpp"

namespace svd::detail {

const ProjectionChooser::CrsSet::WayBack& ProjectionChooser::CrsSet::from_geographic() const {
  std::call_once(has_way_back_, [&] {
    way_back_.to_source = Transform(geographic, source);
    way_back_.to_output =
        output.is_same(source) ? way_back_.to_source : Transform(geographic, output);
  });
  return way_back_;
}

void WorkingProjection::State::unproject(std::span<Point> points, double west) const {
  const Stereographic& local = stereographic.value();
  const double unit = crs_set->geographic.unit();
  const WorldMap degrees{.west = west};
  for (Point& point : points) {
    const Point place = local.inverse(point);
    point = {degrees.wrap(place.x) / unit, place.y / unit};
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

void WorkingProjection::to_plane(std::span<Point> points) const {
  if (!state_->stereographic) return;
  const ProjectionChooser::CrsSet& crs_set = *state_->crs_set;
  if (!crs_set.source_to_geographic.apply(points)) {
    throw InputError("a point lies outside the range of '" + crs_set.source.name() +
                     "'; correct the CRS with {s_srs}, or use {planar}"_msg);
  }
  const double unit = crs_set.geographic.unit();
  for (Point& point : points) {
    const Point place{point.x * unit, point.y * unit};
    const bool is_on_earth = std::abs(place.y) <= highest_latitude;
    point = state_->stereographic->forward(place);
    if (!is_on_earth || !(std::abs(point.x) + std::abs(point.y) <= max_coordinate)) {
      throw InputError("the point (" + number_text(place.x) + ", " + number_text(place.y) + ") " +
                       (is_on_earth
                            ? "is on the far side of the earth from the centre of the data; "
                              "take a part with {spat}"_msg
                            : "has a latitude past 90 degrees; correct the CRS with {s_srs}"_msg) +
                       ", or use {planar}"_msg);
    }
  }
}

void WorkingProjection::to_plane(Shape& shape) const {
  shape.for_each_run([&](std::vector<Point>& run) { to_plane(run); });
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
