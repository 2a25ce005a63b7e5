// Which projection to work in.
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "projection/outlines.hpp"
#include "projection/projection_state.hpp"
#include "projection/working_projection.hpp"

#include "base/message.hpp"
#include "base/vector2.hpp"
#include "base/vector3.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

constexpr double most_scale_error = 0.01;
constexpr double one_degree = std::numbers::pi / 180;

// Data that reaches farther from its centre is taken to cover the globe.
constexpr double widest_cap = 85 * one_degree;

// For such data, the point that has no image is the one farthest from land, in the South Pacific.
constexpr Point global_center{56.6067, 48.8767};

// Where a point is in space, on an ellipsoid whose equator has radius 1.
Vector3 in_space(Point place, double flattening = 0) {
  const double squashed = (1 - flattening) * (1 - flattening);
  const double sine = std::sin(place.y * one_degree);
  const double cosine = std::cos(place.y * one_degree);
  const double radius = 1 / std::sqrt(cosine * cosine + squashed * sine * sine);
  return {radius * cosine * std::cos(place.x * one_degree),
          radius * cosine * std::sin(place.x * one_degree), radius * squashed * sine};
}

// A centre for the projection, and the cosine of the angle from it to the farthest data.
struct Cap {
  Point center;
  double cosine = 1;

  [[nodiscard]] double angle() const { return std::acos(std::clamp(cosine, -1.0, 1.0)); }
};

Cap cap_round(Point center, const std::vector<Point>& places) {
  Cap cap{center};
  const Vector3 axis = in_space(center);
  for (const Point place : places) {
    cap.cosine = std::max(-1.0, std::min(cap.cosine, dot(axis, in_space(place))));
  }
  return cap;
}

Cap cap_of_lon_lat(const Footprint& data, double unit) {
  Box box = unit == 1 ? data.lon_lat_box() : data.box();
  box = {{box.min.x * unit, box.min.y * unit}, {box.max.x * unit, box.max.y * unit}};
  const Point middle{std::remainder((box.min.x + box.max.x) / 2, 360), (box.min.y + box.max.y) / 2};
  const std::vector<Point> places = grid_over(box, box.width() > 90 ? 16 : 1);
  Cap best = cap_round(middle, places);
  if (box.width() > 180) {
    for (const double latitude : {-90, 90}) {
      // Never a pole whose opposite has data, since that has no image.
      const Cap polar = cap_round({0, latitude}, places);
      const bool holds_opposite =
          box.width() >= 360 && box.min.y * box.max.y <= 0 && best.center == middle;
      if (polar.cosine > -1 && (polar.cosine > best.cosine || holds_opposite)) best = polar;
    }
  }
  return best;
}

Cap cap_of_projected(const Footprint& data, const ProjectionChooser::CrsSet& crs_set) {
  std::vector<Point> places;
  for (const Box& half : data.halves()) {
    const std::vector<Point> grid = grid_over(half, 4);
    places.insert(places.end(), grid.begin(), grid.end());
  }
  if (!crs_set.source_to_geographic.apply(places)) {
    std::erase_if(places, [](Point place) { return !std::isfinite(place.x); });
  }
  Vector3 low{1, 1, 1};
  Vector3 high{-1, -1, -1};
  for (Point& place : places) {
    place = {place.x * crs_set.geographic.unit(), place.y * crs_set.geographic.unit()};
    const Vector3 position = in_space(place);
    for (const auto axis : {&Vector3::x, &Vector3::y, &Vector3::z}) {
      low.*axis = std::min(low.*axis, position.*axis);
      high.*axis = std::max(high.*axis, position.*axis);
    }
  }
  const Vector3 sum = low + high;
  return cap_round({std::atan2(sum.y, sum.x) / one_degree,
                    std::atan2(sum.z, std::hypot(sum.x, sum.y)) / one_degree},
                   places);
}

struct Distortion {
  double scale_error = 0;  // The share by which lengths are off, in the worst direction.
  bool is_mirrored = false;
};

// Of a projected CRS at a point. Nothing where the CRS has no meaning.
std::optional<Distortion> distortion_at(Point point, const ProjectionChooser::CrsSet& crs_set) {
  constexpr double step_metres = 10;
  const double step = step_metres / crs_set.source.unit();
  std::array<Point, 3> places{point, {point.x + step, point.y}, {point.x, point.y + step}};
  if (!crs_set.source_to_geographic.apply(places)) return std::nullopt;
  std::array<Vector3, 3> moves{};
  const double unit = crs_set.geographic.unit();
  for (std::size_t i = 0; i < places.size(); ++i) {
    moves[i] = in_space({places[i].x * unit, places[i].y * unit}, crs_set.geographic.flattening());
  }
  moves[1] = moves[1] - moves[0];
  moves[2] = moves[2] - moves[0];
  // The axes of the ellipse on the earth that a small circle of the map stands for.
  const double xx = dot(moves[1], moves[1]);
  const double yy = dot(moves[2], moves[2]);
  const double spread = std::hypot((xx - yy) / 2, dot(moves[1], moves[2]));
  const double step_in_radii = step_metres / crs_set.geographic.semi_major_axis();
  const double least_scale = step_in_radii / std::sqrt((xx + yy) / 2 + spread);
  const double most_scale = step_in_radii / std::sqrt((xx + yy) / 2 - spread);
  if (!std::isfinite(most_scale)) return std::nullopt;
  return Distortion{std::max(most_scale - 1, 1 - least_scale),
                    dot(cross(moves[1], moves[2]), moves[0]) < 0};
}

// Of the worst point of the data.
Distortion distortion_in(const Box& box, const ProjectionChooser::CrsSet& crs_set) {
  std::optional<Distortion> worst = distortion_at((box.min + box.max) * 0.5, crs_set);
  if (!worst) return {};
  constexpr double small_metres = 1000;  // Over this, the scale hardly changes.
  if ((box.width() + box.height()) * crs_set.source.unit() > small_metres) {
    for (const Point corner : grid_over(box, 1)) {
      const Distortion there = distortion_at(corner, crs_set).value_or(Distortion());
      worst->scale_error = std::max(worst->scale_error, there.scale_error);
    }
  }
  return *worst;
}

// Where a projected CRS puts neighbouring meridians far apart, as Mercator does at 180 degrees.
std::optional<double> find_seam(const Transform& from_geographic, double unit) {
  constexpr std::size_t steps = 64;
  constexpr double latitude = 20;
  double west = -177;  // So that no usual seam is among the points.
  double width = 360;
  for (int round = 0; round < 6; ++round) {
    Polyline points;
    for (std::size_t i = 0; i <= steps; ++i) {
      points.push_back({(west + width * static_cast<double>(i) / steps) / unit, latitude / unit});
    }
    if (!from_geographic.apply(points)) return std::nullopt;
    std::vector<double> gaps;
    for (std::size_t i = 1; i <= steps; ++i) gaps.push_back(distance(points[i - 1], points[i]));
    const auto widest = std::ranges::max_element(gaps);
    if (round > 1 && *widest < 100 * gaps[widest == gaps.begin() ? 1 : 0]) return std::nullopt;
    width /= steps;
    west += width * static_cast<double>(widest - gaps.begin());
  }
  // It is known to a millimetre by now, and as a rule is a round number.
  const double seam = west + width / 2;
  const double rounded = std::round(seam * 3600) / 3600;
  return std::remainder(std::abs(rounded - seam) <= width ? rounded : seam, 360);
}

void plan_output(WorkingProjection::State& projection) {
  const ProjectionChooser::CrsSet& crs_set = *projection.crs_set;
  const double unit = crs_set.geographic.unit();
  if (crs_set.output.is_geographic()) {
    projection.to_map =
        projection.stereographic ? crs_set.from_geographic().to_output : crs_set.source_to_output;
    if (projection.stereographic || crs_set.source.is_projected()) {
      projection.map = WorldMap::of(crs_set.output);
      if (projection.to_map.is_identity()) projection.map->west = projection.source_west / unit;
    }
    return;
  }
  projection.to_map = crs_set.source_to_output;
  if (!projection.stereographic &&
      (projection.to_map.is_identity() || !crs_set.geographic.is_known()))
    return;
  const auto& [to_source, to_output, seam] = crs_set.from_geographic();
  if (projection.stereographic) projection.to_map = to_output;
  if (!seam) return;
  if (!projection.stereographic) {
    // One transform is quicker than two, and a projected source is not wide.
    constexpr double near_degrees = 60;
    std::array middle{projection.middle};
    if (!crs_set.source_to_geographic.apply(middle)) return;
    if (std::abs(std::remainder(middle[0].x * unit - *seam, 360)) > near_degrees &&
        std::abs(middle[0].y * unit) < near_degrees) {
      return;
    }
  }
  projection.to_map = projection.stereographic ? Transform() : crs_set.source_to_geographic;
  projection.map = {(*seam > 0 ? *seam - 360 : *seam) / unit, 360 / unit};
  projection.from_map = to_output;
}

std::shared_ptr<WorkingProjection::State> projection_of(
    std::shared_ptr<const ProjectionChooser::CrsSet> crs_set, const Footprint& data) {
  auto projection = std::make_shared<WorkingProjection::State>();
  projection->crs_set = std::move(crs_set);
  const Crs& source = projection->crs_set->source;
  const Crs& geographic = projection->crs_set->geographic;
  const Box& box = data.box();
  std::optional<Cap> cap;
  if (geographic.is_known() && source.is_geographic()) {
    cap = box.is_empty() ? Cap{} : cap_of_lon_lat(data, source.unit());
  } else if (geographic.is_known() && !box.is_empty()) {
    const Distortion distortion = distortion_in(box, *projection->crs_set);
    if (distortion.scale_error > most_scale_error) {
      cap = cap_of_projected(data, *projection->crs_set);
    } else {
      projection->is_mirrored = distortion.is_mirrored;
    }
  }
  if (cap) {
    projection->is_global = cap->angle() > widest_cap;
    if (projection->is_global) cap = {global_center, -1};
    projection->stereographic.emplace(cap->center, geographic.semi_major_axis(),
                                      geographic.flattening());
    projection->size = 2 * cap->angle() * geographic.semi_major_axis();
    // A source that counts its longitudes past 180 gets its results that way too.
    if (source.is_geographic() && !box.is_empty() &&
        std::max(-box.min.x, box.max.x) * source.unit() > 2 * highest_latitude) {
      projection->source_west = std::round((box.min.x + box.max.x) / 2 * source.unit()) - 180;
    }
  } else if (!box.is_empty()) {
    projection->size = std::hypot(box.width(), box.height());
    projection->middle = (box.min + box.max) * 0.5;
  }
  plan_output(*projection);
  return projection;
}

}  // namespace

const ProjectionChooser::CrsSet::WayBack& ProjectionChooser::CrsSet::from_geographic() const {
  std::call_once(has_way_back_, [&] {
    way_back_.to_source = Transform(geographic, source);
    way_back_.to_output =
        output.is_same(source) ? way_back_.to_source : Transform(geographic, output);
    if (output.is_projected()) way_back_.seam = find_seam(way_back_.to_output, geographic.unit());
  });
  return way_back_;
}

ProjectionChooser::ProjectionChooser(const Crs& source, const ProjectionOptions& options) {
  auto crs_set = std::make_shared<CrsSet>();
  crs_set->source = source;
  crs_set->output = options.output.is_known() ? options.output : source;
  if (crs_set->output.is_known() && !source.is_known()) {
    throw InputError("{t_srs}: the source has no CRS to transform from; give it with {s_srs}"_msg);
  }
  crs_set->tolerance = options.tolerance;
  crs_set->is_geodesic = options.is_geodesic;
  crs_set->source_to_output = Transform(source, crs_set->output);
  if (!options.is_planar) {
    try {
      crs_set->source_to_geographic = Transform(source, source.geographic());
      crs_set->geographic = source.geographic();
    } catch (const InputError&) {
      // A projection that PROJ cannot undo is worked on as it is.
    }
    geod_init(&crs_set->ellipsoid, source.semi_major_axis(), source.flattening());
  }
  crs_set_ = std::move(crs_set);
}

const Crs& ProjectionChooser::output_crs() const { return crs_set_->output; }

Course ProjectionChooser::course() const {
  if (!crs_set_->geographic.is_known()) return Course(Crs());
  return Course(crs_set_->source, crs_set_->is_geodesic ? &crs_set_->ellipsoid : nullptr);
}

WorkingProjection ProjectionChooser::projection_for(const Footprint& data) const {
  return WorkingProjection(projection_of(crs_set_, data));
}

WorkingProjection ProjectionChooser::projection_round(const Polygon& polygon) const {
  Footprint footprint;
  footprint.include_line(polygon.shell);
  WorkingProjection projection = projection_for(footprint);
  if (!projection.reprojects() || projection.state().size < crs_set_->source.semi_major_axis()) {
    return projection;
  }
  // The antipode must lie outside it. A spiral visits the whole globe evenly.
  constexpr int tries = 2000;
  constexpr double golden_angle = 137.50776405;
  const Course course(crs_set_->source);
  Point center = projection.stereographic().center();
  for (int i = 0; i < tries; ++i) {
    std::array antipode{Point{center.x + 180, -center.y} * (1 / crs_set_->geographic.unit())};
    if (!crs_set_->from_geographic().to_source.apply(antipode) ||
        !holds(polygon, antipode[0], course)) {
      break;
    }
    const double height = (2.0 * (i * 617 % tries) + 1) / tries - 1;
    center = {std::remainder(i * golden_angle, 360), std::asin(height) / one_degree};
  }
  if (center == projection.stereographic().center()) return projection;
  auto state = std::make_shared<WorkingProjection::State>(projection.state());
  state->stereographic.emplace(center, crs_set_->geographic.semi_major_axis(),
                               crs_set_->geographic.flattening());
  return WorkingProjection(std::move(state));
}

}  // namespace svd::detail
