// Which projection to work in.
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "projection/projection_state.hpp"
#include "projection/working_projection.hpp"

#include "base/message.hpp"
#include "base/text.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

constexpr double most_scale_error = 0.01;
constexpr double one_degree = std::numbers::pi / 180;

using Vector3 = std::array<double, 3>;

double dot3(const Vector3& a, const Vector3& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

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

  [[nodiscard]] double scale_error() const { return (1 - cosine) / (1 + cosine); }
  [[nodiscard]] double angle() const { return std::acos(std::clamp(cosine, -1.0, 1.0)); }
};

Cap cap_round(Point center, const std::vector<Point>& places) {
  Cap cap{center};
  const Vector3 axis = in_space(center);
  for (const Point place : places) {
    cap.cosine = std::max(-1.0, std::min(cap.cosine, dot3(axis, in_space(place))));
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
    for (std::size_t axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], position[axis]);
      high[axis] = std::max(high[axis], position[axis]);
    }
  }
  const Vector3 sum{low[0] + high[0], low[1] + high[1], low[2] + high[2]};
  return cap_round({std::atan2(sum[1], sum[0]) / one_degree,
                    std::atan2(sum[2], std::hypot(sum[0], sum[1])) / one_degree},
                   places);
}

// By what share a projected CRS's lengths are off at a point, in the worst direction. Nothing
// where the CRS has no meaning.
std::optional<double> scale_error_at(Point point, const ProjectionChooser::CrsSet& crs_set) {
  constexpr double step_metres = 10;
  const double step = step_metres / crs_set.source.unit();
  std::array<Point, 3> places{point, {point.x + step, point.y}, {point.x, point.y + step}};
  if (!crs_set.source_to_geographic.apply(places)) return std::nullopt;
  std::array<Vector3, 3> moves{};
  const double unit = crs_set.geographic.unit();
  for (std::size_t i = 0; i < places.size(); ++i) {
    moves[i] = in_space({places[i].x * unit, places[i].y * unit}, crs_set.geographic.flattening());
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    moves[1][axis] -= moves[0][axis];
    moves[2][axis] -= moves[0][axis];
  }
  // The axes of the ellipse on the earth that a small circle of the map stands for.
  const double xx = dot3(moves[1], moves[1]);
  const double yy = dot3(moves[2], moves[2]);
  const double spread = std::hypot((xx - yy) / 2, dot3(moves[1], moves[2]));
  const double step_in_radii = step_metres / crs_set.geographic.semi_major_axis();
  const double least_scale = step_in_radii / std::sqrt((xx + yy) / 2 + spread);
  const double most_scale = step_in_radii / std::sqrt((xx + yy) / 2 - spread);
  if (!std::isfinite(most_scale)) return std::nullopt;
  return std::max(most_scale - 1, 1 - least_scale);
}

// The cap to project round, if the source's own CRS will not do; and the error that remains.
std::pair<std::optional<Cap>, double> choose_cap(const Footprint& data,
                                                 const ProjectionChooser::CrsSet& crs_set) {
  const Box& box = data.box();
  if (!crs_set.geographic.is_known()) return {};
  if (crs_set.source.is_geographic()) {
    const Cap cap = box.is_empty() ? Cap{} : cap_of_lon_lat(data, crs_set.source.unit());
    return {cap, cap.scale_error()};
  }
  const std::optional<double> at_middle =
      scale_error_at({(box.min.x + box.max.x) / 2, (box.min.y + box.max.y) / 2}, crs_set);
  if (box.is_empty() || !at_middle) return {};
  double error = *at_middle;
  constexpr double small_metres = 1000;  // Over this, the scale hardly changes.
  if ((box.width() + box.height()) * crs_set.source.unit() > small_metres) {
    for (const Point corner : grid_over(box, 1)) {
      error = std::max(error, scale_error_at(corner, crs_set).value_or(0));
    }
  }
  if (error > most_scale_error) {
    const Cap cap = cap_of_projected(data, crs_set);
    if (cap.scale_error() < error) return {cap, cap.scale_error()};
  }
  return {std::nullopt, error};
}

std::string width_warning(double error, const std::string& polygon) {
  std::string size = "without bound";
  if (error < 1) {
    size = "by up to " + number_text(std::ceil(error * 1000) / 10) + "%";
  } else if (std::isfinite(error)) {
    size = "by a factor of up to " + number_text(std::ceil((1 + error) * 10) / 10);
  }
  const std::string cure = polygon.empty() ? "work on a part at a time with {spat} or {where}"_msg
                                           : "cut it into smaller ones";
  return (polygon.empty() ? "the data" : polygon) +
         " is too wide for one plane: at its edge, lengths are off " + size + "; " + cure +
         ", or accept the source's own coordinates with {planar}"_msg;
}

// Whether a projected CRS puts the two sides of the antimeridian apart, as Mercator does.
bool splits_at_antimeridian(const Transform& from_geographic, double latitude, double unit) {
  const double y = std::clamp(latitude, -80.0, 80.0) / unit;
  std::array<Point, 3> places{{{-180 / unit, y}, {180 / unit, y}, {179 / unit, y}}};
  const auto apart = [&](std::size_t a, std::size_t b) {
    return std::hypot(places[a].x - places[b].x, places[a].y - places[b].y);
  };
  return from_geographic.apply(places) && apart(0, 1) > apart(1, 2);
}

void plan_output(WorkingProjection::State& projection) {
  const ProjectionChooser::CrsSet& crs_set = *projection.crs_set;
  const double turn = 360 / crs_set.output.unit();
  if (!projection.stereographic) {
    projection.to_map = crs_set.source_to_output;
    if (crs_set.output.is_geographic() && crs_set.source.is_projected()) {
      projection.map = {-turn / 2, turn};
    }
    return;
  }
  const Transform& to_output = crs_set.from_geographic().to_output;
  const double unit = crs_set.geographic.unit();
  if (crs_set.output.is_geographic()) {
    projection.to_map = to_output;
    projection.map = {to_output.is_identity() ? projection.source_west / unit : -turn / 2, turn};
  } else if (splits_at_antimeridian(to_output, projection.stereographic->center().y, unit)) {
    projection.map = {-180 / unit, 360 / unit};
    projection.from_map = to_output;
  } else {
    projection.to_map = to_output;
  }
}

}  // namespace

ProjectionChooser::ProjectionChooser(const Crs& source, const ProjectionOptions& options,
                                     WidthWarning warn)
    : warn_(std::move(warn)) {
  auto crs_set = std::make_shared<CrsSet>();
  crs_set->source = source;
  crs_set->output = options.output.is_known() ? options.output : source;
  if (crs_set->output.is_known() && !source.is_known()) {
    throw InputError("{t_srs}: the source has no CRS to transform from; give it with {s_srs}"_msg);
  }
  crs_set->tolerance = options.tolerance;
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

WorkingProjection ProjectionChooser::projection_for(const Footprint& data,
                                                    const std::string& polygon) const {
  auto projection = std::make_shared<WorkingProjection::State>();
  projection->crs_set = crs_set_;
  const Box& box = data.box();
  const auto [cap, error] = choose_cap(data, *crs_set_);
  if (cap) {
    const Crs& geographic = crs_set_->geographic;
    projection->stereographic.emplace(cap->center, geographic.semi_major_axis(),
                                      geographic.flattening());
    projection->size = 2 * cap->angle() * geographic.semi_major_axis();
    // A source that counts its longitudes past 180 gets its results that way too.
    const double unit = geographic.unit();
    if (crs_set_->source.is_geographic() && !box.is_empty() &&
        std::max(-box.min.x, box.max.x) * unit > 2 * highest_latitude) {
      projection->source_west = std::round((box.min.x + box.max.x) / 2 * unit) - 180;
    }
  } else if (!box.is_empty()) {
    projection->size = std::hypot(box.width(), box.height());
  }
  if (error > most_scale_error && warn_) warn_(error, width_warning(error, polygon));
  plan_output(*projection);
  return WorkingProjection(std::move(projection));
}

}  // namespace svd::detail
