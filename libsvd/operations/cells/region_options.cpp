#include "operations/cells/region_options.hpp"

#include <cmath>

#include "base/box.hpp"
#include "base/message.hpp"
#include "base/names.hpp"
#include "job/site_diagram.hpp"

namespace svd::detail {

std::vector<Option> region_options() {
  return {
      {.name = "within",
       .kind = OptionKind::dataset,
       .label = "Stay within polygons",
       .help = "Polygons, such as blocks or districts. Each is shared among only the parts of the "
               "source that lie in it, and rows are split by within_fid.",
       .geometry = GeometryKind::polygons},
      {.name = "obstacles",
       .kind = OptionKind::dataset,
       .label = "Obstacles on land",
       .help = "Lines and polygons, such as railways and rivers, that cut the area into regions. "
               "Each region is shared among only the parts of the source that lie in it. A "
               "polygon's inside is nobody's.",
       .geometry = GeometryKind::any},
      {.name = "fill-holes",
       .kind = OptionKind::text,
       .value_name = "AREA",
       .label = "Fill holes smaller than",
       .help = "Fill holes that are smaller than this area, such as 1ha or 500m2. What -clip, "
               "-within or -obstacles cut away stays out."},
  };
}

RegionOptions::RegionOptions(const Arguments& given)
    : has_within(given.has("within")), has_obstacles(given.has("obstacles")) {
  if (!given.has("fill-holes")) return;
  constexpr std::pair<std::string_view, double> units[] = {{"", 1},
                                                           {"m2", 1},
                                                           {"m²", 1},
                                                           {"ha", 1e4},
                                                           {"km2", 1e6},
                                                           {"km²", 1e6},
                                                           {"ft2", 0.3048 * 0.3048},
                                                           {"ac", 4046.8564224},
                                                           {"mi2", 1609.344 * 1609.344}};
  const std::string text = given.text("fill-holes");
  std::string_view rest = trim_spaces(text);
  const std::optional<double> number = take_number(rest);
  for (const auto& [unit, square_metres] : units) {
    if (!(number >= 0) || !std::isfinite(*number) || !is_same_name(trim_spaces(rest), unit))
      continue;
    hole_size = *number * square_metres;
    is_hole_size_metric = !unit.empty();
    return;
  }
  throw UsageError("{fill-holes}: "_msg + quote_excerpt(text) +
                   " is not an area; give a number that is not negative, with or without a unit, "
                   "such as 500m2, 1ha, 0.1km2 or 2ac");
}

double RegionOptions::hole_area(const WorkingProjection& projection) const {
  const double unit = projection.length({1, is_hole_size_metric, "fill-holes"});
  return hole_size * unit * unit;
}

Regions load_regions(Job& job, const AreaOptions& options, const WorkingProjection& projection,
                     const Box& bounds) {
  // A straight line bends in the plane, where a boundary and a road on it get different vertices.
  constexpr double least_bend = 0.05;
  PartitionOptions layout{
      .clip = load_clip(job, options, projection, bounds),
      .extent = filled_box(options, projection, bounds),
      .slack = projection.reprojects() ? std::max(least_bend, 3 * projection.allowed_bend()) : 0};
  std::vector<std::int64_t> fids;
  if (Source* within = job.dataset("within")) {
    std::vector<PlacedShape> features =
        load_outlines(*within, "within", options, projection, bounds, false);
    std::ranges::stable_sort(features, {},
                             [](const PlacedShape& one) { return std::pair(one.layer, one.fid); });
    layout.within.emplace();
    for (PlacedShape& feature : features) {
      layout.within->push_back(std::move(feature.shape.polygons));
      fids.push_back(feature.fid);
    }
  }
  if (Source* source = job.dataset("obstacles")) {
    source->allow_empty();
    Shape& all = layout.obstacles.emplace();
    for (PlacedShape& feature :
         load_outlines(*source, "obstacles", options, projection, bounds, true)) {
      std::ranges::move(feature.shape.lines, std::back_inserter(all.lines));
      std::ranges::move(feature.shape.polygons, std::back_inserter(all.polygons));
    }
    bool is_any_near = false;
    all.for_each_run([&](const Polyline& line) {
      is_any_near = is_any_near || intersects(box_around(line), layout.extent);
    });
    if (!is_any_near) {
      job.diagnostics().warn(
          "{obstacles}: none of them is near the source; if their CRS is wrong, give it with {obstacles-srs}"_msg);
    }
  }
  Regions regions{Partition(std::move(layout)), std::move(fids)};
  for (std::size_t i = 0; i < regions.partition.size(); ++i) {
    for (const Polygon& polygon : regions.partition.clipped_area(i))
      include(regions.box, box_around(polygon.shell));
  }
  return regions;
}

DiagramMaker region_diagram_maker(const Job& job, const Sites& sites) {
  return [&](std::span<const Segment> lines) { return build_diagram(job.builder(), sites, lines); };
}

void warn_of_empty_regions(Diagnostics& diagnostics, const RegionOptions& options) {
  diagnostics.warn(
      options.has_within
          ? "nothing of the source lies in the polygons of {within}; if their CRS is wrong, give it with {within-srs}"_msg
          : "{obstacles} leave no area that any of the source lies in"_msg);
}

}  // namespace svd::detail
