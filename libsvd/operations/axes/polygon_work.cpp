#include "operations/axes/polygon_work.hpp"

#include <tbb/task_arena.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>

#include "base/progress.hpp"
#include "base/text.hpp"
#include "base/vector2.hpp"
#include "job/records/ordered_writer.hpp"

#include "job/site_diagram.hpp"
#include "shapes/polygon/geos.hpp"

namespace svd::detail {
namespace {

// A ring in the source's CRS, with points added so that its course in the plane is known.
Ring with_short_edges(const Ring& ring, const WorkingProjection& projection) {
  constexpr double longest_metres = 5000;  // Bends by about half a metre at middle latitudes.
  constexpr double most_steps = 1000;
  Ring placed = ring;
  projection.to_plane(placed);
  Ring result{ring.front()};
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const Point step = ring[i] - ring[i - 1];
    const double metres = distance(placed[i - 1], placed[i]);
    int count = static_cast<int>(std::min(std::ceil(metres / longest_metres), most_steps));
    if (count > 1) {
      // An edge that jumps across the map's seam does not run through the numbers between.
      std::array middle{ring[i - 1] + step * 0.5};
      projection.to_plane(middle);
      if (distance(middle[0], placed[i]) > metres) count = 1;
    }
    for (int j = 1; j < count; ++j) {
      result.push_back(ring[i - 1] + step * (static_cast<double>(j) / count));
    }
    result.push_back(ring[i]);
  }
  return result;
}

}  // namespace

void move_to_plane(Shape& shape, const WorkingProjection& projection, LongEdges long_edges) {
  if (long_edges == LongEdges::as_drawn && projection.reprojects()) {
    shape.for_each_run([&](Ring& ring) {
      if (!ring.empty()) ring = with_short_edges(ring, projection);
    });
  }
  projection.to_plane(shape);
}

bool jumps_antimeridian(const Shape& shape) {
  bool jumps = false;
  shape.for_each_run([&](const std::vector<Point>& run) {
    jumps = jumps || std::adjacent_find(run.begin(), run.end(), [](Point a, Point b) {
                       return std::abs(a.x - b.x) > 180;
                     }) != run.end();
  });
  return jumps;
}

PolygonSource::PolygonSource(Source& source, const ProjectionChooser& projections,
                             LongEdges long_edges, std::string operation)
    : source_(source),
      projections_(projections),
      operation_(std::move(operation)),
      long_edges_(long_edges),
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

std::vector<PlacedPolygon> PolygonSource::placed_polygons(const Feature& feature) {
  std::vector<PlacedPolygon> placed;
  const bool is_judged_in_plane = source_.crs().is_geographic() &&
                                  jumps_antimeridian(feature.shape) &&
                                  !geos::is_valid(feature.shape.polygons);
  bool is_repaired = false;
  MultiPolygon polygons = is_judged_in_plane ? feature.shape.polygons : valid_polygons(feature);
  const std::string name = "polygon " + std::to_string(feature.fid);
  for (Polygon& polygon : polygons) {
    is_repaired = place(std::move(polygon), name, !is_judged_in_plane, placed) || is_repaired;
  }
  if (placed.empty()) {
    reject_as_flat(feature);
  } else if (is_judged_in_plane && is_repaired) {
    count_repair(feature);
  }
  return placed;
}

std::vector<PlacedPolygon> PolygonSource::placed(Polygon polygon) const {
  std::vector<PlacedPolygon> parts;
  place(std::move(polygon), "a dissolved polygon", true, parts);
  return parts;
}

// Adds a polygon in its own plane, and returns whether it had to be repaired there.
bool PolygonSource::place(Polygon polygon, const std::string& name, bool is_known_valid,
                          std::vector<PlacedPolygon>& placed) const {
  Shape shape;
  shape.polygons.push_back(std::move(polygon));
  const WorkingProjection projection = projections_.projection_for(Footprint(shape), name);
  move_to_plane(shape, projection, long_edges_);
  const bool is_repaired =
      (projection.reprojects() || !is_known_valid) && geos::repair(shape.polygons);
  for (Polygon& part : shape.polygons) placed.push_back({projection, std::move(part)});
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
