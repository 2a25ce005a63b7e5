// From the working projection to the output CRS: densify, transform, and cut where its map ends.
#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "base/message.hpp"
#include "base/parallel.hpp"
#include "projection/densify.hpp"
#include "projection/projection_state.hpp"
#include "shapes/boundaries/region.hpp"
#include "shapes/coverage/surface.hpp"
#include "shapes/polygon/geos.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {
namespace {

using coverage::Boundaries;
using coverage::Boundary;

void turn_over(Boundaries& boundaries) {
  for (Boundary& boundary : boundaries.list()) std::swap(boundary.left, boundary.right);
}

class OutputTransform {
 public:
  explicit OutputTransform(const WorkingProjection& projection)
      : state_(projection.state()),
        crs_set_(*state_.crs_set),
        has_second_leg_(!state_.from_map.is_identity()),
        // A little more than on the way in, so that a source's straight edge comes back straight.
        tolerance_(1.25 * projection.allowed_bend()) {}

  void to_map(std::span<Point> points) const {
    if (state_.stereographic) {
      const bool is_on_map = state_.map && state_.to_map.is_identity();
      state_.unproject(points, is_on_map ? state_.map->west * crs_set_.geographic.unit() : -180);
    }
    if (!state_.to_map.apply(points)) refuse();
  }

  void from_map(std::span<Point> points) const {
    if (!has_second_leg_) return;
    // On the seam itself, a projection may take either side.
    const WorldMap& map = state_.map.value();
    const double margin = 1e-12 * map.turn + (is_round(map.west) ? 0 : 3e-11 * map.turn);
    for (Point& point : points) {
      point.x = std::clamp(point.x, map.west + margin, map.east() - margin);
    }
    if (!state_.from_map.apply(points)) refuse();
  }

  void carry(RowGeometry& geometry) const {
    if (auto* line = std::get_if<Line>(&geometry)) {
      MultiLine pieces = carried(std::move(*line), has_second_leg_);
      geometry = pieces.size() == 1 ? RowGeometry(std::move(pieces.front())) : std::move(pieces);
    } else if (auto* lines = std::get_if<MultiLine>(&geometry)) {
      for (Line& whole : std::exchange(*lines, {})) {
        std::ranges::move(carried(std::move(whole), true), std::back_inserter(*lines));
      }
      std::erase_if(*lines, [](const Line& piece) { return is_one_point(piece.points); });
    } else if (auto* polygons = std::get_if<MultiPolygon>(&geometry)) {
      geos::repair(*polygons);
      orient_rings(*polygons, true);
      Boundaries boundaries = coverage::boundaries_of(*polygons);
      carry(boundaries, {});
      *polygons = coverage::repaired_polygons(boundaries);
    }
  }

  void carry(Boundaries& boundaries, const std::vector<bool>& is_closed) const {
    const coverage::Zone at_antipode = coverage::remove_frame(boundaries);
    pass(boundaries, first_leg());
    bool is_turned_over = false;
    if (state_.map) {
      is_turned_over = state_.is_mirrored;
      if (is_turned_over) turn_over(boundaries);
      state_.map->cut(boundaries, at_antipode, is_closed);
    }
    if (has_second_leg_) {
      keep_from_poles(boundaries, is_closed);
      pass(boundaries, second_leg());
    }
    Box bounds;
    for (const Boundary& boundary : boundaries.list()) include(bounds, box_around(boundary.line()));
    if (!state_.map || has_second_leg_) {
      if (is_output_mirrored() != is_turned_over) turn_over(boundaries);
      // As where an area holds the point opposite the centre of an azimuthal map.
      const auto zone =
          inside_out_zone(boundaries, is_closed, bounds.width() * bounds.height() / 100);
      if (zone.value_or(state_.map ? coverage::outside : at_antipode) != coverage::outside)
        refuse();
    }
    if (bounds.is_empty()) return;
    // By the size of the earth, so that every tile rounds alike.
    boundaries.coarsen_near_zero(crs_set_.output.is_geographic() ? 360 : 1e7);
  }

 private:
  static bool is_round(double degrees) { return std::round(degrees * 3600) / 3600 == degrees; }

  [[noreturn]] void refuse() const {
    throw InputError(
        "the result reaches outside the range of '" + crs_set_.output.name() +
        "'; limit it with {maxdist} or {clip}, or choose another CRS with {t_srs}"_msg);
  }

  [[nodiscard]] Passing first_leg() const {
    const auto move = [this](std::span<Point> points) {
      to_map(points);
      if (!state_.map) return;
      for (Point& point : points) point.x = state_.map->wrap(point.x);
    };
    return {state_.course(), Course(has_second_leg_ ? crs_set_.geographic : crs_set_.output), move,
            tolerance_, !crs_set_.tolerance};
  }

  [[nodiscard]] Passing second_leg() const {
    return {Course(crs_set_.geographic).flat(), Course(crs_set_.output),
            [this](std::span<Point> points) { from_map(points); }, tolerance_};
  }

  [[nodiscard]] bool is_output_mirrored() const {
    const auto move = [this](std::span<Point> points) {
      if (state_.stereographic) state_.unproject(points, -180);
      return state_.to_map.apply(points) && state_.from_map.apply(points);
    };
    return turns_over(move, state_.middle, 1 / state_.course().metres({{}, {0, 1}}));
  }

  // Mercator has no poles.
  void keep_from_poles(Boundaries& boundaries, const std::vector<bool>& is_closed) const {
    const WorldMap& map = state_.map.value();
    const double limit = map.pole() * (89.9 / 90);
    const auto is_beyond = [&](Point point) { return std::abs(point.y) > limit; };
    if (std::ranges::none_of(boundaries.list(), [&](const Boundary& boundary) {
          return std::ranges::any_of(boundary.line(), is_beyond);
        })) {
      return;
    }
    const auto reach = [&](double sign) {
      const double x = map.west + map.turn / 2;
      std::array ends{Point{x, sign * limit}, Point{x, sign * map.pole()}};
      const bool has_pole =
          state_.from_map.apply(ends) && distance(ends[0], ends[1]) * crs_set_.output.unit() < 1e6;
      return sign * (has_pole ? map.turn : limit);
    };
    Region(Box{{map.west - 1, reach(-1)}, {map.east() + 1, reach(1)}}).clip(boundaries, is_closed);
  }

  void pass(Boundaries& boundaries, const Passing& passing) const {
    constexpr std::size_t chunk = 4096;
    const std::vector<Boundary>& list = boundaries.list();
    std::vector<Boundaries> chunks((list.size() + chunk - 1) / chunk);
    const auto pass_some = [&](std::size_t first, std::size_t last) {
      LineBatch lines;
      for (std::size_t i = first; i < last; ++i) lines.add(list[i].line());
      if (!densify(lines, passing)) refuse();
      for (std::size_t i = first; i < last; ++i) {
        chunks[first / chunk].add(lines.line(i - first), list[i].left, list[i].right,
                                  list[i].source);
      }
    };
    run_in_chunks(list.size(), 0, pass_some, chunk);
    boundaries = {};
    for (Boundaries& some : chunks) boundaries.absorb(std::move(some));
  }

  [[nodiscard]] MultiLine carried(Line line, bool is_cut) const {
    if (!densify(line, first_leg())) refuse();
    if (state_.map) line = state_.map->spread_poles(std::move(line));
    if (state_.map && !is_cut) state_.map->unwrap(line.points);
    MultiLine pieces = state_.map && is_cut ? state_.map->cut(line) : MultiLine{std::move(line)};
    if (pieces.size() > 1) {
      std::erase_if(pieces, [](const Line& piece) { return piece.points.size() < 2; });
    }
    for (Line& piece : pieces) {
      if (has_second_leg_ && !densify(piece, second_leg())) refuse();
      if (!piece.measures.empty() || piece.points.size() <= 2) continue;
      piece.points.erase(std::unique(piece.points.begin(), piece.points.end()), piece.points.end());
      piece.points.resize(std::max<std::size_t>(piece.points.size(), 2), piece.points.back());
    }
    return pieces;
  }

  const WorkingProjection::State& state_;
  const ProjectionChooser::CrsSet& crs_set_;
  bool has_second_leg_;
  double tolerance_;
};

}  // namespace

bool turns_over(const PointMover& move, Point point, double step) {
  // Of three corners, at most one can straddle a seam.
  int votes = 0;
  for (const double offset : {0.0, 3 * step, -5 * step}) {
    const Point corner = point + Point{offset, offset / 3};
    std::array points{corner, corner + Point{step, 0}, corner + Point{0, step}};
    if (move(points) && cross(points[1] - points[0], points[2] - points[0]) < 0) ++votes;
  }
  return votes > 1;
}

Point WorkingProjection::to_output(Point point) const {
  if (transforms_output()) {
    const OutputTransform way(*this);
    way.to_map({&point, 1});
    if (const std::optional<WorldMap>& map = state_->map;
        map && (point.x < map->west || point.x > map->east())) {
      point.x = map->wrap(point.x);
    }
    way.from_map({&point, 1});
  }
  return point;
}

void WorkingProjection::to_output(RowGeometry& geometry) const {
  if (auto* point = std::get_if<Point>(&geometry)) {
    *point = to_output(*point);
  } else if (transforms_output()) {
    OutputTransform(*this).carry(geometry);
  }
}

void WorkingProjection::to_output(Boundaries& boundaries,
                                  const std::vector<bool>& is_closed) const {
  if (transforms_output()) OutputTransform(*this).carry(boundaries, is_closed);
}

}  // namespace svd::detail
