#include "projection/footprint.hpp"

#include <cmath>
#include <cstddef>

#include "projection/antimeridian.hpp"

namespace svd::detail {
namespace {

bool could_be_longitude(double x) { return std::abs(x) <= 720; }

// Counted east from the antimeridian.
std::size_t meridian_of(double longitude) {
  return static_cast<std::size_t>(std::floor(longitude) + 900) % 360;
}

}  // namespace

void Footprint::include_point(Point point) {
  box_.include(point);
  halves_[point.x < 0 ? 0 : 1].include(point);
  if (could_be_longitude(point.x)) meridians_.set(meridian_of(point.x));
}

void Footprint::include(std::span<const Point> points) {
  for (const Point point : points) include_point(point);
}

void Footprint::include_line(std::span<const Point> line) {
  include(line);
  for (std::size_t i = 1; i < line.size(); ++i) {
    if (could_be_longitude(line[i - 1].x) && could_be_longitude(line[i].x)) {
      if (WorldMap().spans_map(line[i - 1], line[i])) meridians_.set();
      const std::size_t from = meridian_of(line[i - 1].x);
      const std::size_t to = meridian_of(line[i].x);
      const std::size_t step = WorldMap().eastward(line[i - 1], line[i]) > 0 ? 1 : 359;
      for (std::size_t meridian = from; meridian != to; meridian = (meridian + step) % 360) {
        meridians_.set(meridian);
      }
    }
  }
}

void Footprint::include(const Shape& shape) {
  shape.for_each_run([&](const std::vector<Point>& run) {
    if (&run == &shape.points) {
      include(run);
    } else {
      include_line(run);
    }
  });
}

Box Footprint::lon_lat_box() const {
  if (box_.is_empty() || box_.width() <= 180) return box_;
  std::size_t widest_gap = 0;
  std::size_t after_gap = 0;
  for (std::size_t meridian = 0, gap = 0; meridian < 720; ++meridian) {
    gap = meridians_[meridian % 360] ? 0 : gap + 1;
    if (gap > widest_gap) {
      widest_gap = gap;
      after_gap = (meridian + 1) % 360;
    }
  }
  Box box = box_;
  box.min.x = static_cast<double>(after_gap) - 180;
  box.max.x = box.min.x + 360 - static_cast<double>(widest_gap);
  if (box.min.x > 0 && box.max.x > 180 && box.max.x < 360 && box_.max.x <= 180) {
    box.min.x = halves_[1].min.x;  // Across the antimeridian, the ends are known exactly.
    box.max.x = halves_[0].max.x + 360;
  }
  return box;
}

std::vector<Point> grid_over(const Box& box, int steps) {
  std::vector<Point> points;
  for (int row = 0; row <= steps && !box.is_empty(); ++row) {
    for (int column = 0; column <= steps; ++column) {
      points.push_back({std::lerp(box.min.x, box.max.x, static_cast<double>(column) / steps),
                        std::lerp(box.min.y, box.max.y, static_cast<double>(row) / steps)});
    }
  }
  return points;
}

}  // namespace svd::detail
