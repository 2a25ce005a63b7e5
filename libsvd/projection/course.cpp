#include "projection/course.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/vector2.hpp"

namespace svd::detail {

Course::Course(const Crs& crs, const geod_geodesic* geodesics)
    : earth_radius_(crs.semi_major_axis()), metres_per_unit_(crs.unit()) {
  if (!crs.is_geographic()) return;
  map_ = WorldMap::of(crs);
  metres_per_unit_ *= earth_radius_ * std::numbers::pi / 180;
  geodesics_ = geodesics;
}

Course::Edge Course::edge(Point from, Point to) const {
  if (!map_) return {from, to};
  // Neither the rim of the map nor a meridian from pole to pole has one geodesic.
  const bool is_geodesic = geodesics_ != nullptr && !map_->spans_map(from, to) &&
                           std::abs(from.y - to.y) < 2 * map_->pole();
  if (map_->jumps(from, to)) {
    (from.x < to.x ? from : to).x += map_->turn * std::round(std::abs(to.x - from.x) / map_->turn);
  }
  return {from, to, is_geodesic};
}

Point Course::middle(const Edge& edge) const {
  const Point mean = (edge.from + edge.to) * 0.5;
  if (!edge.is_geodesic) return mean;
  const double unit = 360 / map_.value().turn;
  const auto [from, to] = std::minmax(edge.from, edge.to, is_before);
  const auto latitude = [&](Point point) { return std::clamp(point.y * unit, -90.0, 90.0); };
  geod_geodesicline line;
  geod_inverseline(&line, geodesics_, latitude(from), from.x * unit, latitude(to), to.x * unit, 0);
  Point half;
  geod_position(&line, line.s13 / 2, &half.y, &half.x, nullptr);
  return {mean.x + std::remainder(half.x - mean.x * unit, 360) / unit, half.y / unit};
}

double Course::metres(const Edge& edge) const {
  const Point a = edge.from;
  const Point b = edge.to;
  if (diameter_ > 0) {
    const auto [from, to] = std::minmax(a, b, is_before);
    const double offset = length(nearest_point({from, to}, {})) / diameter_;
    return std::min(distance(a, b) / (1 + offset * offset), std::numbers::pi * diameter_);
  }
  if (!map_) return distance(a, b) * metres_per_unit_;
  // Cheaper than the cosine of the latitude, and no less.
  const double latitude = a.y * b.y > 0 ? std::min(std::abs(a.y), std::abs(b.y)) : 0;
  const double width = std::clamp(std::numbers::pi / 2 * (1 - latitude / map_->pole()), 0.0, 1.0);
  return length(Point{(b.x - a.x) * width, b.y - a.y}) * metres_per_unit_;
}

double Course::least_radius(Point a, Point b) const {
  if (diameter_ > 0) {
    return earth_radius_ * std::min(1.0, diameter_ / std::sqrt(std::max(dot(a, a), dot(b, b))));
  }
  if (!map_) return earth_radius_ / 20;
  return earth_radius_ * (1 - std::max(std::abs(a.y), std::abs(b.y)) / map_->pole());
}

double Course::offset(Point a, Point b) const {
  return std::min(diameter_, std::sqrt(std::min(dot(a, a), dot(b, b))));
}

double Course::bend(Point a, Point between, Point b) const {
  Point back = a - between;
  Point on = b - between;
  if (map_) {
    const double width = std::cos(between.y / map_->pole() * std::numbers::pi / 2);
    back.x = std::remainder(back.x, map_->turn) * width;
    on.x = std::remainder(on.x, map_->turn) * width;
  }
  const double way = length(back) + length(on);
  return way > 0 ? length(back + on) / 2 / way : 0;
}

bool Course::is_torn(Point a, Point b, double metres) const {
  constexpr double most_stretch = 1e4;
  constexpr double least_tear = 1e5;
  return diameter_ == 0 && !map_ &&
         distance(a, b) * metres_per_unit_ > std::max(least_tear, most_stretch * metres);
}

std::optional<Point> Course::detour(Point a, Point b) const {
  if (diameter_ == 0 || dot(a, b) >= 0 || std::min(length(a), length(b)) < 10 * diameter_) {
    return std::nullopt;
  }
  const Point across = turned_left(unit_vector(a) - unit_vector(b));
  const bool is_to_left = cross(a, b) != 0 ? cross(a, b) > 0 : is_before(a, b);
  return unit_vector(is_to_left ? across : -across) * std::max(length(a), length(b));
}

}  // namespace svd::detail
