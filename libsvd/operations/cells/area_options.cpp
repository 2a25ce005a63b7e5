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

// The polygons in the plane. Some that do not intersect `needed`, if that is given, are left out.
MultiPolygon load_clip(Source& source, const WorkingProjection& projection, const Box& bounds,
                       const std::optional<Box>& needed, std::optional<double> tolerance) {
  source.cut_far_side(projection, needed.value_or(bounds), !needed);
  const std::optional<Box> window =
      needed && projection.reprojects() ? std::optional(projection.source_window(*needed)) : needed;
  constexpr double default_metres = 0.01;
  RingProjector projector(projection, tolerance.value_or(default_metres));
  MultiPolygon polygons;
  bool has_polygon = false;
  for (Feature feature; source.next(feature);) {
    if (feature.shape.is_empty()) {
      has_polygon = true;  // It lay on the far side.
    } else if (feature.shape.polygons.empty()) {
      source.reject(feature.layer, feature.fid, "is not a polygon", feature.shape);
    }
    for (Polygon& polygon : feature.shape.polygons) {
      has_polygon = true;
      if (window && !may_intersect(box_around(polygon.shell), *window)) continue;
      if (projection.reprojects()) {
        projector.project(polygon.shell);
        for (Ring& hole : polygon.holes) projector.project(hole);
      }
      polygons.push_back(std::move(polygon));
    }
  }
  if (!has_polygon) {
    throw InputError("{clip}: "_msg + source.name() +
                     " has no polygons; name a layer of polygons with {clip-layer}"_msg);
  }
  return polygons;
}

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
  if (clip != nullptr) polygons = load_clip(*clip, projection, bounds, reach, tolerance);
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
