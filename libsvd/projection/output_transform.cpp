// From the working projection to the output CRS: densify, transform, and split at the antimeridian.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "base/message.hpp"
#include "projection/projection_state.hpp"
#include "projection/working_projection.hpp"
#include "shapes/polygon/polygon_finder.hpp"
#include "shapes/polygon/rings.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

class OutputTransform {
 public:
  OutputTransform(const WorkingProjection& projection, const WorkingProjection::State& state)
      : state_(state), crs_set_(*state.crs_set), is_lon_lat_(crs_set_.output.is_geographic()) {
    const double radius = crs_set_.source.semi_major_axis();
    const bool is_degrees = !state.stereographic && crs_set_.source.is_geographic();
    const double metres = is_degrees ? crs_set_.source.unit() * radius * std::numbers::pi / 180
                                     : projection.metres_per_unit();
    earth_radius_ = radius / metres;
    // The sampling of curves has used the tolerance already, so take only a little more.
    allowed_bend_ = crs_set_.tolerance
                        ? std::max(projection.length(*crs_set_.tolerance) / 10, 1e-6 / metres)
                        : std::max(state.size * 1e-7, 1e-3 / metres);
  }

  void to_map(std::span<Point> points) const {
    if (state_.stereographic) {
      const bool is_on_map = state_.map && state_.to_map.is_identity();
      state_.unproject(points, is_on_map ? state_.map->west * crs_set_.geographic.unit() : -180);
    }
    apply(state_.to_map, points);
    if (state_.map) {
      for (Point& point : points) point.x = state_.map->wrap(point.x);
    }
  }

  void from_map(std::span<Point> points) const { apply(state_.from_map, points); }

  void carry(Line& line) const {
    line = on_map(line);
    if (state_.map && is_lon_lat_) state_.map->unwrap(line.points);
    from_map(line.points);
    if (line.measures.empty() && line.points.size() > 2) {
      line.points.erase(std::unique(line.points.begin(), line.points.end()), line.points.end());
      line.points.resize(std::max<std::size_t>(line.points.size(), 2), line.points.back());
    }
  }

  void carry(MultiLine& lines) const {
    MultiLine result;
    for (const Line& line : lines) {
      for (Line& piece : state_.map ? state_.map->cut(on_map(line)) : MultiLine{on_map(line)}) {
        from_map(piece.points);
        if (!is_one_point(piece.points)) result.push_back(std::move(piece));
      }
    }
    lines = std::move(result);
  }

  void carry(MultiPolygon& polygons) const {
    orient_rings(polygons, true);
    MultiPolygon result;
    for (Polygon& polygon : polygons) {
      for (Polygon& part : parts_on_map(std::move(polygon))) {
        from_map(part.shell);
        for (Ring& hole : part.holes) from_map(hole);
        result.push_back(std::move(part));
      }
    }
    // Rounding, or the bend that is left, can fold a sliver.
    drop_repeated_points(result);
    repair_if_invalid(result);
    polygons = std::move(result);
  }

 private:
  struct Stop {
    Point in_plane;
    Point on_map;
    double measure = 0;
  };

  void apply(const Transform& transform, std::span<Point> points) const {
    if (!transform.apply(points)) {
      throw InputError(
          "the result reaches outside the range of '" + crs_set_.output.name() +
          "'; limit it with {maxdist} or {clip}, or choose another CRS with {t_srs}"_msg);
    }
  }

  // Every test below gives the same answer with `a` and `b` swapped.

  // Whether an edge is too short to bend much, which spares nearly all of them a test.
  [[nodiscard]] bool is_short(const Stop& a, const Stop& b) const {
    const double dx = b.in_plane.x - a.in_plane.x;
    const double dy = b.in_plane.y - a.in_plane.y;
    const double squared = dx * dx + dy * dy;
    // Straight lines bend no tighter than the parallels, which tighten toward the poles.
    double radius = earth_radius_ / 20;
    if (state_.map) {
      const double latitude = std::max(std::abs(a.on_map.y), std::abs(b.on_map.y));
      radius = earth_radius_ * (1 - latitude / state_.map->pole());
    }
    return squared <= allowed_bend_ * std::max(allowed_bend_, 2 * radius);
  }

  [[nodiscard]] bool bends(const Stop& a, const Stop& middle, const Stop& b) const {
    const double length = std::hypot(b.in_plane.x - a.in_plane.x, b.in_plane.y - a.in_plane.y);
    if (length >
        std::max(earth_radius_ / 100, std::hypot(middle.in_plane.x, middle.in_plane.y) / 10)) {
      return true;  // It could be an S, with its middle in line.
    }
    std::array<Point, 3> points{a.on_map, middle.on_map, b.on_map};
    from_map(points);
    Point back{points[0].x - points[1].x, points[0].y - points[1].y};
    Point on{points[2].x - points[1].x, points[2].y - points[1].y};
    if (is_lon_lat_) {
      const double turn = 360 / crs_set_.output.unit();
      const double width = std::cos(points[1].y / turn * 2 * std::numbers::pi);
      back.x = std::remainder(back.x, turn) * width;
      on.x = std::remainder(on.x, turn) * width;
    }
    const double bend = std::hypot(back.x + on.x, back.y + on.y) / 2;
    return bend * length > allowed_bend_ * (std::hypot(back.x, back.y) + std::hypot(on.x, on.y));
  }

  // Halves each edge until its image is straight enough.
  [[nodiscard]] Line on_map(const Line& line) const {
    constexpr std::size_t most_halvings = 48;
    Polyline images = line.points;
    to_map(images);
    Line result;
    result.points.reserve(images.size());
    const bool has_measures = !line.measures.empty();
    Stop last;
    std::vector<std::pair<Stop, std::size_t>> ahead;  // With the halvings of the edge up to it.
    for (std::size_t i = 0; i < images.size(); ++i) {
      ahead.emplace_back(Stop{line.points[i], images[i], has_measures ? line.measures[i] : 0}, 0);
      while (!ahead.empty()) {
        const auto [next, halvings] = ahead.back();
        if (i > 0 && halvings < most_halvings && !is_short(last, next)) {
          const Point half{(last.in_plane.x + next.in_plane.x) / 2,
                           (last.in_plane.y + next.in_plane.y) / 2};
          Stop middle{half, half, (last.measure + next.measure) / 2};
          to_map({&middle.on_map, 1});
          if (bends(last, middle, next)) {
            ahead.back().second = halvings + 1;
            ahead.emplace_back(middle, halvings + 1);
            continue;
          }
        }
        ahead.pop_back();
        last = next;
        result.points.push_back(next.on_map);
        if (has_measures) result.measures.push_back(next.measure);
      }
    }
    return state_.map ? state_.map->spread_poles(std::move(result)) : result;
  }

  [[nodiscard]] bool holds_both_poles(const Ring& shell) const {
    if (!state_.stereographic || shell.size() < 4) return false;
    // The poles are at least four radii apart in the plane.
    const auto is_far = [&](Point p) { return std::abs(p.x) + std::abs(p.y) > earth_radius_; };
    if (std::ranges::none_of(shell, is_far)) return false;
    const PolygonFinder area({Polygon{shell}});
    return std::ranges::all_of(std::array{-90.0, 90.0}, [&](double latitude) {
      const Point pole = state_.stereographic->forward({0, latitude});
      return std::isfinite(pole.y) && !area.holders(pole).empty();
    });
  }

  [[nodiscard]] MultiPolygon parts_on_map(Polygon polygon) const {
    const bool may_be_inside_out = holds_both_poles(polygon.shell);
    polygon.shell = on_map({std::move(polygon.shell)}).points;
    for (Ring& hole : polygon.holes) hole = on_map({std::move(hole)}).points;
    if (!state_.map) return {std::move(polygon)};
    MultiPolygon parts = state_.map->cut(std::move(polygon));
    if (may_be_inside_out && parts.size() == 1 && !runs_anticlockwise(parts.front().shell)) {
      return state_.map->outside_of(std::move(parts.front()));
    }
    return parts;
  }

  const WorkingProjection::State& state_;
  const ProjectionChooser::CrsSet& crs_set_;
  bool is_lon_lat_;
  double earth_radius_ = 0;  // Both in projected units.
  double allowed_bend_ = 0;
};

}  // namespace

Point WorkingProjection::to_output(Point point) const {
  if (transforms_output()) {
    const OutputTransform way(*this, *state_);
    way.to_map({&point, 1});
    way.from_map({&point, 1});
  }
  return point;
}

void WorkingProjection::to_output(RowGeometry& geometry) const {
  if (!transforms_output()) return;
  const OutputTransform way(*this, *state_);
  if (auto* point = std::get_if<Point>(&geometry)) {
    *point = to_output(*point);
  } else if (auto* line = std::get_if<Line>(&geometry)) {
    way.carry(*line);
  } else if (auto* lines = std::get_if<MultiLine>(&geometry)) {
    way.carry(*lines);
  } else if (auto* polygons = std::get_if<MultiPolygon>(&geometry)) {
    way.carry(*polygons);
  }
}

}  // namespace svd::detail
