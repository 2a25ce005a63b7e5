#include "operations/cells/area_options.hpp"

#include <algorithm>
#include <cmath>
#include <string_view>
#include <unordered_map>

#include "base/vector2.hpp"

#include "base/box_tree.hpp"
#include "base/message.hpp"

namespace svd::detail {
namespace {

// Longitudes may be counted from either end.
bool may_intersect(const Box& box, const Box& window) {
  return std::ranges::any_of(std::initializer_list<double>{-360, 0, 360}, [&](double turn) {
    return intersects({box.min + Point{turn, 0}, box.max + Point{turn, 0}}, window);
  });
}

// A side that is straight in the source's CRS is a curve in the plane.
class RingProjector {
 public:
  RingProjector(const WorkingProjection& projection, double tolerance)
      : projection_(projection), tolerance_(tolerance) {}

  void project(Ring& ring) {
    Ring images = ring;
    projection_.to_plane(images);
    result_.assign(1, images.front());
    for (std::size_t i = 1; i < ring.size(); ++i) {
      add_side({ring[i - 1], ring[i]}, {images[i - 1], images[i]}, most_halvings);
    }
    ring = result_;
  }

 private:
  static constexpr int most_halvings = 12;

  void add_side(const Segment& side, const Segment& image, int halvings) {
    const Point middle = (side.from + side.to) * 0.5;
    Point bend = middle;
    projection_.to_plane({&bend, 1});
    // A side whose middle is the long way round crosses the antimeridian, unless it rings a pole.
    const bool wraps = distance(bend, image.from) > distance(image.from, image.to) &&
                       std::abs(side.to.x - side.from.x) != 360;
    if (halvings == 0 || wraps || distance(nearest_point(image, bend), bend) <= tolerance_) {
      result_.push_back(image.to);
      return;
    }
    add_side({side.from, middle}, {image.from, bend}, halvings - 1);
    add_side({middle, side.to}, {bend, image.to}, halvings - 1);
  }

  const WorkingProjection& projection_;
  double tolerance_;
  Ring result_;
};

// Even a straight boundary is a curve on the map, and gets vertices on its way out of the plane.
void refuse_too_fine_a_map(double tolerance, const Box& bounds) {
  constexpr double earth_diameter = 1.3e7;
  constexpr double most_vertices_across = 5e5;
  const double spacing = std::sqrt(earth_diameter * tolerance / 10);
  constexpr double least_spacing = 3.5;  // The output transform allows a micrometre of bend.
  if (distance(bounds.min, bounds.max) <= most_vertices_across * std::max(spacing, least_spacing))
    return;
  throw UsageError(
      "{tolerance} is too small for so wide a source: a line across it would take over 500,000 "
      "vertices; give a larger one, such as {tolerance=1m}, or leave it out"_msg);
}

}  // namespace

std::vector<Feature> load_outlines(Source& source, const std::string& option,
                                   const AreaOptions& options, const WorkingProjection& projection,
                                   const Box& bounds, bool takes_lines) {
  std::optional<Box> needed;
  if (options.maxdist) needed = grown(bounds, projection.length(*options.maxdist));
  source.cut_far_side(projection, needed.value_or(bounds), !needed);
  const std::optional<Box> window =
      needed && projection.reprojects() ? std::optional(projection.source_window(*needed)) : needed;
  const auto is_far = [&](const Polyline& line) {
    return window && !may_intersect(box_around(line), *window);
  };
  constexpr double default_metres = 0.01;
  RingProjector projector(projection,
                          projection.length(options.tolerance).value_or(default_metres));
  std::vector<Feature> features;
  bool has_any = takes_lines;
  for (Feature feature; source.next(feature);) {
    Shape& shape = feature.shape;
    if (!shape.is_empty() && shape.polygons.empty() && (!takes_lines || shape.lines.empty())) {
      source.reject(feature.layer, feature.fid,
                    takes_lines ? "is not a line or a polygon" : "is not a polygon", shape);
      continue;
    }
    has_any = true;  // If it is empty, it lay on the far side.
    shape.points.clear();
    std::erase_if(shape.lines, [&](const Polyline& line) { return !takes_lines || is_far(line); });
    std::erase_if(shape.polygons, [&](const Polygon& polygon) { return is_far(polygon.shell); });
    shape.for_each_run([&](Polyline& line) {
      if (projection.reprojects() && !line.empty()) projector.project(line);
    });
    if (!shape.is_empty())
      features.push_back(
          {.fid = feature.fid, .layer = feature.layer, .record = {}, .shape = std::move(shape)});
  }
  if (!has_any) {
    throw InputError(mention(option) + ": " + source.name() +
                     " has no polygons; name a layer of polygons with " +
                     mention(option + "-layer"));
  }
  return features;
}

MultiPolygon load_clip(Source& clip, const AreaOptions& options,
                       const WorkingProjection& projection, const Box& bounds) {
  MultiPolygon polygons;
  for (Feature& feature : load_outlines(clip, "clip", options, projection, bounds, false))
    std::ranges::move(feature.shape.polygons, std::back_inserter(polygons));
  return polygons;
}

std::optional<std::size_t> AreaOptions::by_field(const Source& source) const {
  return by.empty() ? std::nullopt : std::optional(require_field(source.fields(), by, "by"));
}

CoverageLimits coverage_limits(const AreaOptions& options, Source* clip,
                               const WorkingProjection& projection, const Box& bounds) {
  const std::optional<double> maxdist = projection.length(options.maxdist);
  const std::optional<double> tolerance = projection.length(options.tolerance);
  if (tolerance && projection.reprojects() && !maxdist && clip == nullptr) {
    refuse_too_fine_a_map(*tolerance, bounds);
  }
  std::optional<Box> reach;
  if (maxdist) reach = grown(bounds, *maxdist);
  std::optional<MultiPolygon> polygons;
  if (clip != nullptr) polygons = load_clip(*clip, options, projection, bounds);
  CoverageLimits limits(maxdist.value_or(infinity), tolerance.value_or(0), polygons, bounds);
  if (clip != nullptr &&
      !intersects(limits.region->bounds(), reach.value_or(default_extent(bounds)))) {
    clip->diagnostics().warn(
        "the polygons of {clip} cover none of the source; if their CRS is wrong, "
        "give it with {clip-srs}"_msg);
  }
  return limits;
}

FeatureGroups group_features(const FeatureSet& features, std::optional<std::size_t> field) {
  FeatureGroups groups;
  std::unordered_map<std::string_view, std::uint32_t> numbers;
  for (std::uint32_t feature = 0; feature < features.size(); ++feature) {
    auto group = static_cast<std::uint32_t>(groups.first_of.size());
    if (field) {
      group = numbers.try_emplace(value_key(features.record(feature), *field), group).first->second;
    }
    if (group == groups.first_of.size()) groups.first_of.push_back(feature);
    groups.group_of.push_back(group);
  }
  return groups;
}

}  // namespace svd::detail
