#include "operations/polygon_work.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>

#include "diagram/plane.hpp"
#include "operations/job.hpp"
#include "operations/sites.hpp"
#include "shapes/axes/medial_axis.hpp"
#include "shapes/geos.hpp"

namespace svd::detail {
namespace {

// Returns whether they needed it.
bool repair(MultiPolygon& polygons) {
  if (geos::is_valid(polygons)) return false;
  polygons = geos::polygons_of(geos::make_valid(geos::from(polygons)));
  return true;
}

// A ring in the source's system, with points added so that its course in the plane is known.
Ring with_short_edges(const Ring& ring, const Plane& plane) {
  constexpr double longest_metres = 5000;  // Bends by about half a metre at middle latitudes.
  constexpr double most_steps = 1000;
  Ring placed = ring;
  plane.to_plane(placed);
  Ring result{ring.front()};
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const Point step = ring[i] - ring[i - 1];
    const double metres = distance(placed[i - 1], placed[i]);
    int count = static_cast<int>(std::min(std::ceil(metres / longest_metres), most_steps));
    if (count > 1) {
      // An edge that jumps across the map's seam does not run through the numbers between.
      std::array middle{ring[i - 1] + step * 0.5};
      plane.to_plane(middle);
      if (distance(middle[0], placed[i]) > metres) count = 1;
    }
    for (int j = 1; j < count; ++j) {
      result.push_back(ring[i - 1] + step * (static_cast<double>(j) / count));
    }
    result.push_back(ring[i]);
  }
  return result;
}

struct PolygonBatch {
  std::vector<Feature> features;
  std::vector<std::vector<Row>> rows;
  double share_before = 0;
  double share_after = 0;
};

PolygonBatch read_polygon_batch(PolygonSource& source, int threads) {
  // Enough to keep every thread busy, whether the polygons are small or large.
  const auto least_features = static_cast<std::size_t>(threads);
  const std::size_t least_points = 4000 * least_features;
  PolygonBatch batch{.features = {}, .rows = {}, .share_before = source.share_read()};
  std::size_t points = 0;
  Feature feature;
  while ((points < least_points || batch.features.size() < least_features) &&
         source.next(feature)) {
    feature.shape.for_each_run([&](const std::vector<Point>& run) { points += run.size(); });
    batch.features.push_back(std::exchange(feature, {}));
  }
  batch.rows.resize(batch.features.size());
  batch.share_after = source.share_read();
  return batch;
}

}  // namespace

void move_to_plane(Shape& shape, const Plane& plane, LongEdges long_edges) {
  if (long_edges == LongEdges::as_drawn && plane.is_projected()) {
    shape.for_each_run([&](Ring& ring) {
      if (!ring.empty()) ring = with_short_edges(ring, plane);
    });
  }
  plane.to_plane(shape);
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

PolygonSource::PolygonSource(Job& job, LongEdges long_edges)
    : job_(&job),
      planes_(&job.planes()),
      long_edges_(long_edges),
      feature_count_(job.source().feature_count().value_or(0)) {}

bool PolygonSource::next(Feature& feature) {
  Source& source = job_->source();
  while (source.next(feature)) {
    ++read_count_;
    if (!feature.shape.polygons.empty()) {
      has_polygon_ = true;
      return true;
    }
    source.reject(feature.layer, feature.fid, "is not a polygon (for lines and points, use edges)",
                  feature.shape);
  }
  if (!has_polygon_) {
    throw InputError(source.name() + " has no polygons, which " +
                     job_->definition().description.name +
                     " needs; for the lines midway between lines or points, use edges");
  }
  return false;
}

double PolygonSource::share_read() const {
  if (feature_count_ <= 0) return 0;
  return std::min(1.0, static_cast<double>(read_count_) / static_cast<double>(feature_count_));
}

MultiPolygon PolygonSource::valid_polygons(const Feature& feature) {
  MultiPolygon polygons = feature.shape.polygons;
  if (repair(polygons) && !polygons.empty()) count_repair(feature);
  if (polygons.empty()) reject_as_flat(feature);
  return polygons;
}

std::vector<PlacedPolygon> PolygonSource::placed_polygons(const Feature& feature) {
  std::vector<PlacedPolygon> placed;
  const bool is_judged_in_plane = job_->source().crs().is_geographic() &&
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
  const Plane plane = planes_->plane_for(Footprint(shape), name);
  move_to_plane(shape, plane, long_edges_);
  const bool is_repaired = (plane.is_projected() || !is_known_valid) && repair(shape.polygons);
  for (Polygon& part : shape.polygons) placed.push_back({plane, std::move(part)});
  return is_repaired;
}

void PolygonSource::count_repair(const Feature& feature) {
  const std::lock_guard lock(repaired_mutex_);
  repaired_.push_back(feature.fid);
}

void PolygonSource::reject_as_flat(const Feature& feature) const {
  job_->source().reject(feature.layer, feature.fid, "has no area", feature.shape);
}

void PolygonSource::finish() {
  if (repaired_.empty()) return;
  std::sort(repaired_.begin(), repaired_.end());
  constexpr std::size_t most_named = 5;
  std::string message = job_->source().name() + ": " + std::to_string(repaired_.size()) +
                        (repaired_.size() == 1 ? " invalid polygon was repaired (id "
                                               : " invalid polygons were repaired (ids ");
  for (std::size_t i = 0; i < std::min(repaired_.size(), most_named); ++i) {
    message += (i > 0 ? ", " : "") + std::to_string(repaired_[i]);
  }
  job_->report().warn(message + (repaired_.size() > most_named ? ", ...)" : ")"));
}

void stream_polygons(Job& job, LongEdges long_edges, const FeatureRows& make) {
  PolygonSource source(job, long_edges);
  RowWriter& writer = job.output();
  const auto work_on = [&](PolygonBatch& batch) {
    // Writing takes the rest of the batch's share.
    const Progress progress =
        job.stage(batch.share_before, (batch.share_before + batch.share_after) / 2);
    tbb::parallel_for(std::size_t{0}, batch.features.size(), [&](std::size_t i) {
      advance(progress, 0.0);
      std::vector<PlacedPolygon> polygons = source.placed_polygons(batch.features[i]);
      if (!polygons.empty()) make(batch.features[i], std::move(polygons), progress, batch.rows[i]);
    });
  };
  const auto write = [&](const PolygonBatch& batch) {
    std::size_t total = 0;
    for (const std::vector<Row>& rows : batch.rows) total += rows.size();
    std::size_t written = 0;
    for (const std::vector<Row>& rows : batch.rows) {
      for (const Row& row : rows) {
        writer.write(row);
        if (++written % 1024 != 0 && written < total) continue;
        const double done = 0.5 + 0.5 * static_cast<double>(written) / static_cast<double>(total);
        job.advance(std::lerp(batch.share_before, batch.share_after, done));
      }
    }
  };

  // While the other threads work on one batch, this one writes the last and reads the next.
  PolygonBatch finished;
  PolygonBatch current = read_polygon_batch(source, job.threads());
  while (!current.features.empty()) {
    PolygonBatch coming;
    tbb::task_group workers;
    workers.run([&] { work_on(current); });
    try {
      write(std::exchange(finished, {}));
      coming = read_polygon_batch(source, job.threads());
    } catch (...) {
      workers.cancel();
      workers.wait();
      throw;
    }
    workers.wait();
    finished = std::exchange(current, std::move(coming));
  }
  write(finished);
  source.finish();
}

axes::Axis medial_axis_of(const Job& job, const axes::Outline& outline, const Plane& plane,
                          const Progress& progress) {
  // A small diagram is done before anyone could want to stop it.
  constexpr std::size_t many_segments = 10000;
  const bool is_large = outline.segments().size() > many_segments;
  return axes::medial_axis(build_diagram(job, outline.segments(), is_large ? progress : Progress{}),
                           job.length("tolerance", plane).value_or(0));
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

LayerSpec axis_layer(Job& job, GeometryType geometry) {
  LayerSpec layer{
      .name = {}, .geometry = geometry, .carried_fields = job.source().carried_fields()};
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
