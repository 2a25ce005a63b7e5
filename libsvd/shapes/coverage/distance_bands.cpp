#include "shapes/coverage/distance_bands.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/vector2.hpp"
#include "diagram/geometry/sampling_limits.hpp"
#include "shapes/coverage/vertex_limit.hpp"

namespace svd::detail::coverage {
namespace {

constexpr double quarter_turn = std::numbers::pi / 2;
constexpr double full_turn = 2 * std::numbers::pi;

struct Arc {
  Point from;
  Point to;
  double start = 0;
  double sweep = 0;
};

}  // namespace

// A chord over an angle a strays by at most a^2 / 8 of the radius.
Polyline quarter_circle(double radius, double tolerance) {
  const double relative_tolerance = tolerance > 0 ? tolerance / radius : default_relative_tolerance;
  const double step = lattice_shortening * std::sqrt(8 * relative_tolerance);
  const double count = std::max(2.0, std::ceil(quarter_turn / step));
  check_sample_count(4 * count);
  Polyline directions(static_cast<std::size_t>(count));
  for (std::size_t i = 0; i < directions.size(); ++i) {
    const double angle = quarter_turn * static_cast<double>(i) / count;
    directions[i] = {std::cos(angle), std::sin(angle)};
  }
  return directions;
}

DistanceBands::DistanceBands(std::vector<double> distances, bool is_last_a_horizon,
                             double tolerance, const Surface* surface)
    : distances_(std::move(distances)),
      is_last_a_horizon_(is_last_a_horizon),
      tolerance_(tolerance),
      surface_(surface) {
  double circle_vertices = 0;
  for (const double radius : distances_) {
    const bool is_horizon = is_last_a_horizon && radius == distances_.back();
    quarters_.push_back(quarter_circle(radius, is_horizon ? radius : tolerance));
    circle_vertices += 4 * static_cast<double>(quarters_.back().size());
    if (circle_vertices > vertex_allowance) refuse_vertex_count();
  }
}

std::uint32_t DistanceBands::band_of(double clearance) const {
  return static_cast<std::uint32_t>(
      std::lower_bound(distances_.begin(), distances_.end(), clearance) - distances_.begin());
}

void DistanceBands::trace(const Edge& edge, std::vector<Station>& stations, Path& scratch) const {
  stations.clear();
  const std::uint32_t first = band_of(edge.start().radius);
  const std::uint32_t last = band_of(edge.end().radius);
  // An edge that only touches a level between its ends does not enter the band below.
  const auto touched = std::upper_bound(distances_.begin(), distances_.end(), edge.min_clearance());
  const std::uint32_t lowest =
      std::min({first, last, static_cast<std::uint32_t>(touched - distances_.begin())});
  const double start = edge.start_parameter();
  const double end = edge.end_parameter();

  double previous = start;
  const auto add = [&](double parameter, const Station& station) {
    if (!stations.empty()) {
      scratch.clear();
      edge.sample_between(previous, parameter, tolerance_, scratch);
      for (const Circle& circle : scratch) {
        stations.push_back({circle.center, station.before, station.before});
      }
    }
    stations.push_back(station);
    previous = parameter;
  };
  const auto add_crossing = [&](std::uint32_t before, std::uint32_t after) {
    const double level = distances_[std::min(before, after)];
    const bool is_falling = after < before;
    double parameter = is_falling ? -edge.reach(level) : edge.reach(level);
    if (is_falling && end <= 0 && edge.end().radius == level) parameter = end;
    if (!is_falling && start >= 0 && edge.start().radius == level) parameter = start;
    Point point = edge.at(parameter).center;
    if (start == end) {
      point = (is_falling ? edge.end() : edge.start()).center;
    } else if (parameter <= start || parameter >= end) {
      point = (parameter <= start ? edge.start() : edge.end()).center;
    }
    add(std::clamp(parameter, start, end), {point, before, after});
  };

  if (first < count()) add(start, {edge.start().center, first, first});
  for (std::uint32_t band = first; band > lowest; --band) add_crossing(band, band - 1);
  for (std::uint32_t band = lowest; band < last; ++band) add_crossing(band, band + 1);
  if (last < count()) add(end, {edge.end().center, last, last});
}

void DistanceBands::add_arc(std::uint32_t level, Point center, Point heading, double from,
                            double to, Polyline& line) const {
  const Polyline& quarter = quarters_[level];
  const auto size = static_cast<std::int64_t>(quarter.size());
  const double steps_per_radian = static_cast<double>(size) / quarter_turn;
  const auto first = static_cast<std::int64_t>(std::ceil(from * steps_per_radian + lattice_margin));
  const auto last = static_cast<std::int64_t>(std::floor(to * steps_per_radian - lattice_margin));
  for (std::int64_t step = first; step <= last; ++step) {
    const std::int64_t turned = step + 4 * size;  // Angles are above minus a full turn.
    Point unit = quarter[static_cast<std::size_t>(turned % size)];
    for (std::int64_t quarters = turned / size % 4; quarters > 0; --quarters) {
      unit = turned_left(unit);
    }
    line.push_back(center + (heading * unit.x + turned_left(heading) * unit.y) * distances_[level]);
  }
}

std::vector<Polyline> DistanceBands::arcs_round(std::uint32_t level, Point center,
                                                std::span<const Station> boundary) const {
  const auto is_within = [&](const Station& at) { return std::min(at.before, at.after) <= level; };
  const auto within = std::find_if(boundary.begin(), boundary.end(),
                                   [&](const Station& station) { return station.before <= level; });
  std::vector<Arc> arcs;
  if (within == boundary.end()) {
    const Point east = center + Point{distances_[level], 0};
    arcs.push_back({east, east, 0, full_turn});
  } else {
    const auto offset = static_cast<std::size_t>(within - boundary.begin());
    for (std::size_t i = 0; i < boundary.size(); ++i) {
      const Station& station = boundary[(i + offset) % boundary.size()];
      const Point ray = station.point - center;
      if (station.before == level && station.after > level) {
        arcs.push_back({station.point, {}, std::atan2(ray.y, ray.x)});
      } else if (station.after == level && station.before > level) {
        Arc& arc = arcs.back();
        arc.to = station.point;
        arc.sweep = std::remainder(std::atan2(ray.y, ray.x) - arc.start, full_turn);
      }
    }
    if (arcs.empty()) return {};
    // An arc whose ends almost meet is nearly nothing or nearly all. It is nearly all if the cell's
    // boundary enters the circle only about there; a cell is convex, so that is a wide margin.
    const auto widest = std::min_element(arcs.begin(), arcs.end(), [](const Arc& a, const Arc& b) {
      return a.sweep < b.sweep || (a.sweep == b.sweep && is_before(a.from, b.from));
    });
    const Point heading = unit_vector(widest->from - center);
    const bool is_grazed =
        std::all_of(boundary.begin(), boundary.end(), [&](const Station& station) {
          return !is_within(station) ||
                 dot(station.point - center, heading) > distances_[level] / 2;
        });
    if (is_grazed) widest->sweep += full_turn;
  }
  std::vector<Polyline> lines;
  for (const Arc& arc : arcs) {
    constexpr double least_gap = 0.5;  // Left by an arc that is not nearly all.
    const double sweep = arc.sweep < -least_gap ? arc.sweep + full_turn : arc.sweep;
    Polyline& line = lines.emplace_back(1, arc.from);
    add_arc(level, center, {1, 0}, arc.start, arc.start + sweep, line);
    line.push_back(arc.to);
  }
  return lines;
}

}  // namespace svd::detail::coverage
