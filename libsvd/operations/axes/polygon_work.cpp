#include "operations/axes/polygon_work.hpp"

#include <tbb/task_arena.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>

#include "base/progress.hpp"
#include "base/segment_intersection.hpp"
#include "base/text.hpp"
#include "base/vector2.hpp"
#include "job/records/ordered_writer.hpp"

#include "job/site_diagram.hpp"
#include "projection/course.hpp"
#include "shapes/coverage/surface.hpp"
#include "shapes/medial_axis/chord_refinement.hpp"
#include "shapes/polygon/geos.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {
namespace {

// The vertices of a polygon's image that are there only because a straight edge bends in the plane.
Polyline bends_of(const Polygon& given, const Shape& image, const WorkingProjection& projection,
                  bool is_geodesic) {
  Polyline corners;
  Shape{.polygons = {given}}.for_each_run([&](Ring ring) {
    ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
    for (std::size_t i = 1; i < ring.size(); ++i) {
      const Point next = ring[i + 1 < ring.size() ? i + 1 : 1];
      if (is_geodesic || !lies_on(ring[i], {ring[i - 1], next})) corners.push_back(ring[i]);
    }
  });
  projection.to_plane(corners);
  std::ranges::sort(corners, is_before);
  Polyline bends;
  image.for_each_run([&](const Ring& ring) {
    std::ranges::copy_if(ring, std::back_inserter(bends), [&](Point point) {
      return !std::ranges::binary_search(corners, point, is_before);
    });
  });
  std::ranges::sort(bends, is_before);
  return bends;
}

}  // namespace

PolygonSource::PolygonSource(Source& source, const ProjectionChooser& projections,
                             std::string operation, bool notes_bends)
    : source_(source),
      projections_(projections),
      operation_(std::move(operation)),
      notes_bends_(notes_bends),
      feature_count_(source.feature_count().value_or(0)) {}

bool PolygonSource::next(Feature& feature) {
  while (source_.next(feature)) {
    ++read_count_;
    if (!feature.shape.polygons.empty()) {
      has_polygon_ = true;
      return true;
    }
    source_.reject(feature.layer, feature.fid, "is not a polygon (for lines and points, use edges)",
                   feature.shape);
  }
  if (!has_polygon_) {
    throw InputError(source_.name() + " has no polygons, which " + operation_ +
                     " needs; for the lines midway between lines or points, use edges, and for one "
                     "line between two banks, centerline with its banks option");
  }
  return false;
}

double PolygonSource::fraction_read() const {
  if (feature_count_ <= 0) return 0;
  return std::min(1.0, static_cast<double>(read_count_) / static_cast<double>(feature_count_));
}

MultiPolygon PolygonSource::valid_polygons(const Feature& feature) {
  MultiPolygon polygons = feature.shape.polygons;
  if (geos::repair(polygons) && !polygons.empty()) count_repair(feature);
  if (polygons.empty()) reject_as_flat(feature);
  return polygons;
}

std::vector<PlacedPolygon> PolygonSource::placed_polygons(Feature& feature) {
  axes::refine_chords(feature.shape);
  ChordIndex chords(feature.shape.chords);
  std::vector<PlacedPolygon> placed;
  // The numbers of a ring that jumps the antimeridian, or has geodesic edges, do not tell its
  // shape.
  const Course course = projections_.course();
  const bool is_judged_in_plane =
      course.map() && (course.is_geodesic() || course.map()->has_jump(feature.shape));
  bool is_repaired = false;
  MultiPolygon polygons = is_judged_in_plane ? feature.shape.polygons : valid_polygons(feature);
  for (Polygon& polygon : polygons) {
    is_repaired = place(std::move(polygon), chords, !is_judged_in_plane, placed) || is_repaired;
  }
  if (placed.empty()) {
    reject_as_flat(feature);
  } else if (is_judged_in_plane && is_repaired) {
    count_repair(feature);
  }
  return placed;
}

std::vector<PlacedPolygon> PolygonSource::placed(Polygon polygon,
                                                 std::span<const Chord> chords) const {
  Shape shape;
  shape.chords = ChordIndex(chords).chords_of(polygon);
  shape.polygons.push_back(std::move(polygon));
  axes::refine_chords(shape);
  if (!shape.chords.empty()) geos::repair(shape.polygons);
  ChordIndex refined(shape.chords);
  std::vector<PlacedPolygon> parts;
  for (Polygon& part : shape.polygons) place(std::move(part), refined, true, parts);
  return parts;
}

// Adds a polygon in its own plane, and returns whether it had to be repaired there.
bool PolygonSource::place(Polygon polygon, ChordIndex& chords, bool is_known_valid,
                          std::vector<PlacedPolygon>& placed) const {
  const WorkingProjection projection = projections_.projection_round(polygon);
  const bool notes_bends = notes_bends_ && projection.reprojects();
  const Polygon given = notes_bends ? polygon : Polygon();
  Shape shape{.chords = chords.chords_of(polygon)};
  shape.polygons.push_back(std::move(polygon));
  // Round the globe, a hole can come out as the shell, and both sides of the map as one slit.
  const bool is_rebuilt = is_known_valid && projection.is_global();
  if (is_rebuilt) orient_rings(shape.polygons, true);
  projection.to_plane(shape);
  if (is_frame(shape.polygons.front().shell)) {
    throw InputError(source_.name() + " has a polygon that covers nearly all the globe, and " +
                     operation_ + " needs a point outside it; cut it in two");
  }
  const Polyline bends =
      notes_bends ? bends_of(given, shape, projection, projections_.course().is_geodesic())
                  : Polyline();
  if (is_rebuilt) {
    coverage::Boundaries boundaries = coverage::boundaries_of(shape.polygons);
    shape.polygons = coverage::repaired_polygons(boundaries);
  }
  const bool is_repaired =
      (projection.reprojects() || !is_known_valid) && geos::repair(shape.polygons);
  ChordIndex in_plane(shape.chords);
  for (Polygon& part : shape.polygons) {
    std::vector<Chord> own = in_plane.chords_of(part);
    placed.push_back({projection, std::move(part), bends, std::move(own)});
  }
  return is_repaired;
}

void PolygonSource::count_repair(const Feature& feature) {
  const std::lock_guard lock(repaired_mutex_);
  repaired_.push_back(feature.fid);
}

void PolygonSource::reject_as_flat(const Feature& feature) const {
  source_.reject(feature.layer, feature.fid, "has no area", feature.shape);
}

void PolygonSource::finish() {
  if (repaired_.empty()) return;
  std::sort(repaired_.begin(), repaired_.end());
  source_.diagnostics().warn(source_.name() + ": " + std::to_string(repaired_.size()) +
                             (repaired_.size() == 1 ? " invalid polygon was repaired (id "
                                                    : " invalid polygons were repaired (ids ") +
                             first_few(repaired_) + ")");
}

void stream_polygons(PolygonSource& source, RowWriter& writer, const FeatureRows& make,
                     const Progress& progress) {
  // Enough to keep every thread busy, whether the polygons are small or large.
  const auto least_features = static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
  const std::size_t least_points = 4000 * least_features;
  const auto next_batch = [&]() -> Batch {
    const double before = source.fraction_read();
    const auto features = std::make_shared<std::vector<Feature>>();
    std::size_t points = 0;
    for (Feature feature;
         (points < least_points || features->size() < least_features) && source.next(feature);) {
      feature.shape.for_each_run([&](const std::vector<Point>& run) { points += run.size(); });
      features->push_back(std::exchange(feature, {}));
    }
    // Writing takes the rest of the batch's progress.
    const Progress making = part_of(progress, before, (before + source.fraction_read()) / 2);
    const auto make_item = [&, features, making](std::size_t i, std::vector<Row>& rows) {
      const std::vector<PlacedPolygon> polygons = source.placed_polygons((*features)[i]);
      if (!polygons.empty()) make((*features)[i], polygons, making, rows);
    };
    return {features->size(), make_item, source.fraction_read()};
  };
  write_batches(writer, next_batch, progress);
  source.finish();
}

axes::DiagramMaker diagram_maker(const DiagramBuilder& builder, const WorkingProjection& projection,
                                 const Progress& progress) {
  return [&](std::span<const Segment> sides) {
    // A small diagram is done before anyone could want to stop it.
    constexpr std::size_t many_segments = 10000;
    return build_diagram(builder, projection, sides,
                         sides.size() > many_segments ? progress : Progress{});
  };
}

Line line_of(const Path& path, bool has_measures) {
  Line line;
  line.points.reserve(path.size());
  if (has_measures) line.measures.reserve(path.size());
  for (const Circle& circle : path) {
    line.points.push_back(circle.center);
    if (has_measures) line.measures.push_back(circle.radius);
  }
  return line;
}

LayerSpec axis_layer(const Source& source, GeometryType geometry) {
  LayerSpec layer{.name = {}, .geometry = geometry, .carried_fields = source.carried_fields()};
  for (const FieldHelp& field : axis_field_help()) {
    layer.own_fields.push_back(
        {field.name, field.name == "src_fid" ? FieldType::integer64 : FieldType::real});
  }
  return layer;
}

std::vector<FieldHelp> axis_field_help() {
  return {{"src_fid", "The id of the polygon."},
          {"length", "The length of the row's lines."},
          {"width_min", "The least width along them: the diameter of the circle that fits there."},
          {"width_mean", "The mean width, weighted by length."},
          {"width_max", "The greatest width."}};
}

std::vector<Value> axis_values(std::int64_t fid, const axes::Widths& widths) {
  if (widths.is_empty()) return {fid, 0.0, Value{}, Value{}, Value{}};
  return {fid, widths.length(), widths.least(), widths.mean(), widths.greatest()};
}

}  // namespace svd::detail
