#include "gis/plane.hpp"

#include <ogr_spatialref.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "gis/plane_state.hpp"
#include "gis/report.hpp"
#include "gis/text.hpp"
#include "svd/error.hpp"

namespace svd::detail {

const PlaneChooser::Systems::WayBack& PlaneChooser::Systems::from_geographic() const {
  std::call_once(has_way_back_, [&] {
    way_back_.to_source = Transform(geographic, source);
    way_back_.to_output =
        output.is_same(source) ? way_back_.to_source : Transform(geographic, output);
  });
  return way_back_;
}

void Plane::State::unproject(std::span<Point> points, double west) const {
  const Stereographic& local = projection.value();
  const double unit = systems->geographic.unit();
  const WorldMap degrees{.west = west};
  for (Point& point : points) {
    const Point place = local.inverse(point);
    point = {degrees.wrap(place.x) / unit, place.y / unit};
  }
}

Plane::Plane() {
  auto state = std::make_shared<State>();
  state->systems = std::make_shared<PlaneChooser::Systems>();
  state_ = std::move(state);
}

Plane::Plane(std::shared_ptr<const State> state) : state_(std::move(state)) {}

bool Plane::is_projected() const { return state_->projection.has_value(); }

bool Plane::transforms_output() const { return is_projected() || !state_->to_map.is_identity(); }

const Crs& Plane::output_crs() const { return state_->systems->output; }

Crs Plane::crs() const {
  if (!state_->projection) {
    return state_->systems->source;
  }
  const Point center = state_->projection->center();
  OGRSpatialReference system;
  system.SetProjCS("Stereographic, centred on the data");
  system.CopyGeogCSFrom(Crs(state_->systems->geographic.get()).get());
  system.SetStereographic(center.y, center.x, 1, 0, 0);
  system.SetLinearUnits(SRS_UL_METER, 1);
  return Crs(&system);
}

double Plane::metres_per_unit() const {
  const Crs& source = state_->systems->source;
  return is_projected() || source.is_geographic() ? 1 : source.unit();
}

double Plane::length(Distance distance) const {
  if (!distance.is_metres) {
    return distance.value;
  }
  if (!is_projected() && state_->systems->source.is_geographic()) {
    throw UsageError(
        "with -planar, a lon/lat source is worked on in degrees, so a distance cannot have a unit; "
        "leave out the unit or -planar");
  }
  return distance.value / metres_per_unit();
}

double Plane::ground_distance(Point from, Point to) const {
  if (!state_->projection) {
    return std::hypot(to.x - from.x, to.y - from.y);
  }
  const Point a = state_->projection->inverse(from);
  const Point b = state_->projection->inverse(to);
  double metres = 0;
  geod_inverse(&state_->systems->ellipsoid, a.y, a.x, b.y, b.x, &metres, nullptr, nullptr);
  return metres;
}

void Plane::to_plane(std::span<Point> points) const {
  if (!state_->projection) {
    return;
  }
  const PlaneChooser::Systems& systems = *state_->systems;
  if (!systems.source_to_geographic.apply(points)) {
    throw InputError("a point lies outside the range of '" + systems.source.name() +
                     "'; correct the system with -s_srs, or use -planar");
  }
  const double unit = systems.geographic.unit();
  for (Point& point : points) {
    const Point place{point.x * unit, point.y * unit};
    const bool is_on_earth = std::abs(place.y) <= highest_latitude;
    point = state_->projection->forward(place);
    if (!is_on_earth || !(std::abs(point.x) + std::abs(point.y) <= max_coordinate)) {
      throw InputError("the point (" + number_text(place.x) + ", " + number_text(place.y) + ") " +
                       (is_on_earth
                            ? "is on the far side of the earth from the centre of the data; "
                              "take a part with -spat"
                            : "has a latitude past 90 degrees; correct the system with -s_srs") +
                       ", or use -planar");
    }
  }
}

void Plane::to_plane(Shape& shape) const {
  shape.for_each_run([&](std::vector<Point>& run) { to_plane(run); });
}

void Plane::to_source(std::span<Point> points) const {
  if (!state_->projection) {
    return;
  }
  state_->unproject(points, state_->source_west);
  if (!state_->systems->from_geographic().to_source.apply(points)) {
    throw InputError("the result reaches outside the range of '" + state_->systems->source.name() +
                     "'; limit it with -maxdist, or use -planar");
  }
}

Box Plane::source_window(const Box& box) const {
  if (!state_->projection || box.is_empty()) {
    return box;
  }
  constexpr int steps = 32;
  constexpr Box everywhere{{-max_coordinate, -max_coordinate}, {max_coordinate, max_coordinate}};
  const std::array<Point, 5> corners{
      box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}, box.min};
  Polyline border;
  for (std::size_t side = 0; side < 4; ++side) {
    for (int step = 0; step <= steps; ++step) {
      const double share = static_cast<double>(step) / steps;
      border.push_back({std::lerp(corners[side].x, corners[side + 1].x, share),
                        std::lerp(corners[side].y, corners[side + 1].y, share)});
    }
  }
  const std::size_t side_samples = border.size();
  for (const double latitude : {-90, 90}) {
    if (const Point pole = state_->projection->forward({0, latitude}); box.contains(pole)) {
      border.push_back(pole);
    }
  }
  state_->unproject(border, state_->source_west);
  if (!state_->systems->from_geographic().to_source.apply(border)) {
    return everywhere;
  }
  // Between two samples the border strays less than they are apart. Across the edge of the map they
  // are a world apart, which rightly makes the window as wide as the world.
  Box window;
  Point margin;
  for (std::size_t i = 0; i < border.size(); ++i) {
    window.include(border[i]);
    const Point previous = border[i > 0 && i < side_samples ? i - 1 : i];
    margin = {std::max(margin.x, std::abs(border[i].x - previous.x)),
              std::max(margin.y, std::abs(border[i].y - previous.y))};
  }
  return {{window.min.x - margin.x, window.min.y - margin.y},
          {window.max.x + margin.x, window.max.y + margin.y}};
}

void warn_if_far(std::span<const Segment> points, const Box& source_bounds, const std::string& flag,
                 Report& report) {
  if (points.empty() || source_bounds.is_empty()) {
    return;
  }
  const auto gap = [](double a, double b, double low, double high) {
    return std::max({0.0, low - std::max(a, b), std::min(a, b) - high});
  };
  double nearest = std::numeric_limits<double>::infinity();
  for (const auto& [from, to] : points) {
    nearest =
        std::min(nearest, std::hypot(gap(from.x, to.x, source_bounds.min.x, source_bounds.max.x),
                                     gap(from.y, to.y, source_bounds.min.y, source_bounds.max.y)));
  }
  const double size = std::hypot(source_bounds.width(), source_bounds.height());
  if (size > 0 && nearest > 2 * size) {
    report.warn(
        flag + ": every feature lies far from the source, the nearest " +
        number_text(std::round(nearest / size)) +
        " times the source's own size away; check that x and y are not swapped, or give the "
        "right reference system with " +
        flag + "-srs");
  }
}

}  // namespace svd::detail
