#include "operations/axes/dissolved_source.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "base/progress.hpp"
#include "projection/antimeridian.hpp"

namespace svd::detail {
namespace {

// If lon/lat data reaches the antimeridian and leaves another meridian free, moves the map's seam
// there, so that polygons are whole and neighbours touch. Returns whether it did.
bool unroll(std::vector<std::pair<Feature, std::size_t>>& features) {
  Footprint footprint;
  for (const auto& [feature, place] : features) footprint.include(feature.shape);
  const Box box = footprint.lon_lat_box();
  if (box.max.x <= 180 || box.width() >= 360 || footprint.box().max.x > 180) return false;
  bool is_at_seam = footprint.box().width() >= 360;
  for (const auto& [feature, place] : features) {
    is_at_seam = is_at_seam || WorldMap().has_jump(feature.shape);
  }
  if (!is_at_seam) return false;
  for (auto& [feature, place] : features) {
    feature.shape.for_each_run([&](Ring& ring) {
      for (Point& point : ring) point.x += point.x < box.min.x ? 360 : 0;
    });
  }
  return true;
}

void roll_up(Polygon& polygon) {
  const auto roll = [](Ring& ring) {
    for (Point& point : ring) point.x -= point.x > 180 ? 360 : 0;
  };
  roll(polygon.shell);
  std::for_each(polygon.holes.begin(), polygon.holes.end(), roll);
}

// -gap in the source's units, as measured northwards at the first polygon.
double gap_in_source(const std::optional<Distance>& given, const ProjectionChooser& projections,
                     const MultiPolygon& polygons) {
  if (polygons.empty() || !given) return 0;
  const Point place = polygons.front().shell.front();
  const WorkingProjection projection =
      projections.projection_for(Footprint(Shape{.points = {place}}));
  const double gap = projection.length(*given);
  if (!projection.reprojects()) return gap;
  std::array ends{place, place};
  projection.to_plane(ends);
  ends[1].y += gap;
  projection.to_source(ends);
  return std::abs(ends[1].y - ends[0].y);
}

}  // namespace

DissolvedSource read_dissolved(PolygonSource& source, const ProjectionChooser& projections,
                               bool is_lon_lat, const std::optional<Distance>& gap,
                               const Progress& progress) {
  std::vector<std::pair<Feature, std::size_t>> read;
  for (Feature feature; source.next(feature);) {
    tell_progress(progress, source.fraction_read());
    read.emplace_back(std::exchange(feature, {}), 0);
  }
  DissolvedSource loaded;
  const bool is_unrolled = is_lon_lat && unroll(read);
  std::size_t row_count = 0;
  for (auto& [feature, place] : read) {
    tell_progress(progress, 1.0);
    feature.shape = {.polygons = source.valid_polygons(feature), .chords = feature.shape.chords};
    if (!feature.shape.is_empty()) place = row_count++;
  }
  std::erase_if(read, [](const auto& entry) { return entry.first.shape.is_empty(); });
  std::stable_sort(read.begin(), read.end(), [](const auto& a, const auto& b) {
    return std::pair(a.first.layer, a.first.fid) < std::pair(b.first.layer, b.first.fid);
  });
  loaded.row_order.resize(read.size());
  for (auto& [feature, place] : read) {
    for (Polygon& polygon : std::exchange(feature.shape.polygons, {})) {
      loaded.polygons.push_back(std::move(polygon));
      loaded.owners.push_back(loaded.features.size());
    }
    loaded.row_order[place] = loaded.features.size();
    loaded.features.push_back(std::move(feature));
  }
  loaded.areas = axes::dissolve(loaded.polygons, gap_in_source(gap, projections, loaded.polygons));
  if (is_unrolled) {
    for (axes::Dissolved& area : loaded.areas) roll_up(area.whole);
    std::for_each(loaded.polygons.begin(), loaded.polygons.end(), roll_up);
  }
  return loaded;
}

}  // namespace svd::detail
