#include "operations/cells/area_options.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <string_view>
#include <unordered_map>

#include "base/box_tree.hpp"
#include "base/message.hpp"
#include "base/text.hpp"
#include "globe/globe.hpp"
#include "job/job.hpp"
#include "projection/outlines.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {
namespace {

// Even a straight boundary is a curve on the map, and gets vertices on its way out of the plane.
void refuse_too_fine_a_map(double tolerance, double span) {
  constexpr double earth_diameter = 1.3e7;
  constexpr double most_vertices_across = 5e5;
  const double spacing = std::sqrt(earth_diameter * tolerance / 10);
  constexpr double least_spacing = 3.5;  // The output transform allows a micrometre of bend.
  if (span <= most_vertices_across * std::max(spacing, least_spacing)) return;
  throw UsageError(
      "{tolerance} is too small for so wide a source: a line across it would take over 500,000 "
      "vertices; give a larger one, such as {tolerance=1m}, or leave it out"_msg);
}

// The ellipsoid takes the place of the plane, unless the two differ by less than the tolerance.
void choose_surface(Diagnostics& diagnostics, const WorkingProjection& projection, const Box& area,
                    CoverageLimits& limits) {
  const auto complain = [&diagnostics](Point place, double metres) {
    const auto degrees = [](double value) { return number_text(std::round(value * 1e3) / 1e3); };
    diagnostics.warn_of_worst(
        "equidistance", metres,
        "near (" + degrees(std::remainder(place.x, 360)) + ", " + degrees(place.y) +
            "), where several features are almost equally far, a boundary is off by up to " +
            number_text(std::ceil(metres * 1e3) / 1e3) + " m, which is more than {tolerance}"_msg);
  };
  auto globe = std::make_shared<Globe>(projection, complain);
  if (!globe->is_needed(area, limits.options.max_distance, limits.options.tolerance)) return;
  limits.surface = std::move(globe);
  limits.options.surface = limits.surface.get();
}

}  // namespace

Option extent_option() {
  return {.name = "te",
          .kind = OptionKind::extent,
          .label = "Extent",
          .help = "The area to fill, in the result's CRS, instead of the source's bounding box."};
}

AreaOptions with_extent(const Arguments& arguments) {
  arguments.forbid_together("te", "clip");
  AreaOptions options(arguments);
  options.extent = arguments.extent("te");
  if (options.extent && !(options.extent->width() > 0 && options.extent->height() > 0)) {
    throw UsageError(
        "{te} has no area: give XMIN YMIN XMAX YMAX, each minimum below its maximum"_msg);
  }
  return options;
}

std::vector<PlacedShape> load_shapes(Source& source, const std::string& option,
                                     const WorkingProjection& projection, const Box& bounds,
                                     const std::optional<Box>& needed) {
  source.keep_layer_crs();
  std::map<std::uint32_t, OutlineProjector> projectors;
  std::vector<PlacedShape> features;
  for (Feature feature; source.next(feature);) {
    OutlineProjector& projector =
        projectors
            .try_emplace(feature.layer, projection, source.layer_crs(feature.layer), needed, bounds)
            .first->second;
    try {
      Shape shape = feature.shape;
      projector.to_plane(shape);
      const bool is_area = feature.shape.points.empty() && feature.shape.lines.empty();
      features.push_back(
          {feature.fid, feature.layer, std::move(shape), is_area ? Shape() : feature.shape});
    } catch (const InputError& error) {
      source.reject(feature.layer, feature.fid, error.what(), std::move(feature.shape));
    }
    if (!projector.has_cut_too_much()) continue;
    source.diagnostics().warn(
        mention(option) + ": " + source.name() +
        " has polygons that reach round the globe, which the source's CRS cannot hold; they are "
        "cut off " +
        std::to_string(near_side_degrees) +
        " degrees from the source. Give {maxdist}, or transform the source to lon/lat"_msg);
  }
  return features;
}

std::vector<PlacedShape> load_outlines(Source& source, const std::string& option,
                                       const AreaOptions& options,
                                       const WorkingProjection& projection, const Box& bounds,
                                       bool takes_lines) {
  std::optional<Box> needed;
  if (options.maxdist) needed = filled_box(options, projection, bounds);
  std::vector<PlacedShape> features = load_shapes(source, option, projection, bounds, needed);
  const auto is_far = [&](const Polyline& line) {
    return needed && !intersects(box_around(line), *needed);
  };
  bool has_any = takes_lines;
  for (PlacedShape& feature : features) {
    Shape& shape = feature.shape;
    const Shape& given = feature.given;
    if (!given.is_empty() && given.polygons.empty() && (!takes_lines || given.lines.empty())) {
      source.reject(feature.layer, feature.fid,
                    takes_lines ? "is not a line or a polygon" : "is not a polygon", given);
    } else {
      has_any = true;  // If it is empty, it lay far off.
    }
    shape.points.clear();
    std::erase_if(shape.lines, [&](const Polyline& line) { return !takes_lines || is_far(line); });
    std::erase_if(shape.polygons, [&](const Polygon& polygon) { return is_far(polygon.shell); });
  }
  if (!has_any) {
    throw InputError(mention(option) + ": " + source.name() +
                     " has no polygons; name a layer of polygons with " +
                     mention(option + "-layer"));
  }
  std::erase_if(features, [](const PlacedShape& feature) { return feature.shape.is_empty(); });
  return features;
}

std::optional<MultiPolygon> load_clip(Job& job, const AreaOptions& options,
                                      const WorkingProjection& projection, const Box& bounds) {
  if (options.extent) {
    // With points halfway, no side looks like a jump over the antimeridian.
    const std::vector<Point> grid = grid_over(*options.extent, 2);
    Shape shape{.polygons = {{{grid[0], grid[1], grid[2], grid[8], grid[7], grid[6], grid[0]}}}};
    OutlineProjector(projection, projection.output_crs(), std::nullopt, bounds, false)
        .to_plane(shape);
    return shape.polygons;
  }
  Source* clip = job.dataset("clip");
  if (clip == nullptr) return std::nullopt;
  MultiPolygon polygons;
  for (PlacedShape& feature : load_outlines(*clip, "clip", options, projection, bounds, false))
    std::ranges::move(feature.shape.polygons, std::back_inserter(polygons));
  return polygons;
}

std::optional<std::size_t> AreaOptions::by_field(const Source& source) const {
  return by.empty() ? std::nullopt : std::optional(require_field(source.fields(), by, "by"));
}

Box filled_box(const AreaOptions& options, const WorkingProjection& projection, const Box& bounds) {
  if (options.maxdist) return reached_box(projection, bounds, projection.length(*options.maxdist));
  return projection.is_global() ? box_around(frame_ring()) : default_extent(bounds);
}

CoverageLimits coverage_limits(Job& job, const AreaOptions& options,
                               const WorkingProjection& projection, const Box& bounds,
                               const std::optional<Box>& regions) {
  const std::optional<double> tolerance = projection.length(options.tolerance);
  const std::optional<MultiPolygon> clip =
      regions ? std::nullopt : load_clip(job, options, projection, bounds);
  Box area = filled_box(options, projection, bounds);
  if (tolerance && projection.reprojects() && !options.maxdist && !clip) {
    refuse_too_fine_a_map(*tolerance, Globe(projection).span_of(bounds));
  }
  CoverageLimits limits(projection.length(options.maxdist).value_or(infinity),
                        tolerance.value_or(0), clip, bounds);
  // The rest is for the ways into the plane and out of it.
  if (projection.transforms_output()) limits.options.tolerance *= 0.75;
  if (clip && !options.extent && !intersects(limits.region->bounds(), area)) {
    job.diagnostics().warn(
        "the polygons of {clip} cover none of the source; if their CRS is wrong, "
        "give it with {clip-srs}"_msg);
  }
  if (!clip && projection.is_global()) {
    limits.region.reset();
    limits.options.region = nullptr;
  }
  if (!options.maxdist && (clip || regions)) area = clip ? limits.region->bounds() : *regions;
  include(area, bounds);
  if (projection.reprojects()) choose_surface(job.diagnostics(), projection, area, limits);
  if (projection.transforms_output()) {
    limits.options.to_output = [&projection](coverage::Boundaries& boundaries) {
      projection.to_output(boundaries);
    };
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
