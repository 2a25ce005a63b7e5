// The operation `cells`: the area nearer to each feature than to any other.
#include "operations/cells/cells.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/message.hpp"
#include "job/common_options.hpp"
#include "job/job.hpp"
#include "job/records/ordered_writer.hpp"
#include "job/site_diagram.hpp"

namespace svd::detail {
namespace {

// dist_from and dist_to.
std::pair<Value, Value> band_values(const CoverageOptions& options, std::uint32_t band) {
  const double to = band < options.breaks.size() ? options.breaks[band] : options.max_distance;
  return {band == 0 ? 0.0 : options.breaks[band - 1], std::isfinite(to) ? Value(to) : Value()};
}

std::vector<Option> cells_options() {
  std::vector<Option> options{
      by_option("Give one cell to all the features with the same value of this field. Its row has "
                "the fields of the one with the lowest id."),
      maxdist_option("Keep only the area within this distance of a feature."),
      {.name = "breaks",
       .kind = OptionKind::distance,
       .value_name = "D,D",
       .label = "Distance bands",
       .help = "Split each cell into bands at these distances from its feature. The last band "
               "reaches to -maxdist, or else to the end of the cell.",
       .is_list = true,
       .is_positive = true},
      {.name = "sides",
       .label = "Split into left and right sides",
       .help = "Split each line's cell into its left and right sides, as digitised."},
      clip_option(),
      extent_option(),
  };
  std::ranges::copy(region_options(), std::back_inserter(options));
  return options;
}

std::any parse_cells(const Arguments& arguments) {
  for (const char* option : {"within", "obstacles", "fill-holes"}) {
    if (!arguments.has("tile") || !arguments.has(option)) continue;
    throw UsageError(
        mention(option) +
        " cannot be done in tiles; leave out {tile}, or split the source along boundaries that no cell crosses"_msg);
  }
  return CellsOptions{with_extent(arguments),
                      arguments.distances("breaks"),
                      {arguments.flag("sides")},
                      RegionOptions(arguments)};
}

std::vector<LayerSpec> cell_layers(Job& job) {
  const auto& options = job.options<CellsOptions>();
  static_cast<void>(options.area.by_field(job.source()));
  LayerSpec spec{.name = {},
                 .carried_fields = job.source().carried_fields(),
                 .own_fields = {{"src_fid", FieldType::integer64}}};
  if (!options.breaks.empty()) {
    spec.own_fields.push_back({"dist_from", FieldType::real});
    spec.own_fields.push_back({"dist_to", FieldType::real});
  }
  if (options.labels.has_sides) spec.own_fields.push_back({"side", FieldType::text});
  if (options.regions.has_within) spec.own_fields.push_back({"within_fid", FieldType::integer64});
  return {spec};
}

void write_all_cells(Job& job) {
  const auto& options = job.options<CellsOptions>();
  const Sites sites = job.load_sites(job.stage(0, 0.15));
  const Box bounds = sites.features.bounds();
  std::optional<Regions> loaded;
  if (options.regions.has_regions())
    loaded = load_regions(job, options.area, sites.projection, bounds);
  Regions* regions = loaded ? &*loaded : nullptr;
  CoverageLimits limits = options.limits(job, sites.projection, bounds, regions);
  if (sites.features.has_arcs()) limits.leave_room_for_chords();
  write_cells(job, options, sites, limits.options, regions, job.output(),
              [&](double from, double to) { return job.stage(from, to); });
}

}  // namespace

void write_cells(Job& job, const CellsOptions& options, const Sites& sites, CoverageOptions limits,
                 Regions* regions, RowWriter& writer, const Stages& stage) {
  const FeatureSet& features = sites.features;
  const FeatureGroups groups = group_features(features, options.area.by_field(job.source()));
  limits.progress = stage(0.45, 0.7);
  limits.hole_area = options.regions.hole_area(sites.projection);
  std::vector<Area> areas = [&] {
    if (regions != nullptr) {
      const RegionCoverage coverage(std::move(regions->partition), features,
                                    region_diagram_maker(job, sites), stage(0.15, 0.45));
      if (coverage.is_empty()) warn_of_empty_regions(job.diagnostics(), options.regions);
      return coverage.areas(options.labels.of_all(features, groups.group_of), limits);
    }
    Diagram diagram = build_diagram(job.builder(), sites, features.segments(), stage(0.15, 0.45));
    return areas_of(std::move(diagram), polygon_inputs(features),
                    options.labels.of_all(features, groups.group_of), limits);
  }();

  const auto make_rows = [&](std::size_t group, std::vector<Row>& rows) {
    const std::uint32_t feature = groups.first_of[group];
    options.add_rows(areas, group, {{}, features.record(feature), {features.fid(feature)}},
                     sites.projection, limits, rows,
                     regions != nullptr ? regions->within_fids : std::span<const std::int64_t>());
  };
  write_rows(writer, WorkingProjection(), groups.first_of.size(), make_rows, stage(0.7, 1));
}

CoverageLimits CellsOptions::limits(Job& job, const WorkingProjection& projection,
                                    const Box& bounds, const Regions* loaded) const {
  CoverageLimits limits = coverage_limits(
      job, area, projection, bounds, loaded != nullptr ? std::optional(loaded->box) : std::nullopt);
  limits.options.breaks = projection.rising_lengths(breaks);
  std::erase_if(limits.options.breaks,
                [&](double level) { return level >= limits.options.max_distance; });
  return limits;
}

void CellsOptions::add_rows(std::span<Area> areas, std::size_t group, const Row& start,
                            const WorkingProjection& projection, const CoverageOptions& options,
                            std::vector<Row>& rows,
                            std::span<const std::int64_t> within_fids) const {
  const auto add_row = [&](MultiPolygon polygons) -> std::vector<Value>& {
    rows.push_back({std::move(polygons), start.carried, start.own});
    return rows.back().own;
  };
  const bool has_bands = !breaks.empty();
  const bool has_sides = labels.has_sides;
  const auto group_of = [&](const Area& one) { return one.label / labels.per_group(); };
  const auto own_areas = std::ranges::equal_range(areas, group, {}, group_of);
  if (own_areas.empty())
    add_row({}).resize(1 + (has_bands ? 2 : 0) + (has_sides ? 1 : 0) +
                       (regions.has_within ? 1 : 0));
  for (Area& own : own_areas) {
    std::vector<Value>& values = add_row(std::move(own.polygons));
    if (has_bands) {
      const auto [from, to] = band_values(options, own.band);
      values.insert(values.end(), {from, to});
    }
    if (has_sides) values.push_back(side_value(projection.on_earth(labels.side_of(own.label))));
    if (regions.has_within) values.emplace_back(within_fids[own.within]);
  }
}

Definition define_cells() {
  return {
      .description =
          {.name = "cells",
           .title = "Voronoi polygons (cells)",
           .summary = "Make Voronoi (Thiessen) polygons of lines, points and polygons",
           .help =
               "Each feature gets a row with its own fields, and the area that is nearer to "
               "it than to any other. Every polygon is valid, and neighbours share their "
               "boundaries vertex for vertex. Without -maxdist or -clip, cells fill the source's "
               "bounding box, grown by 5% of its longer side; if the source lies in no one "
               "hemisphere, they fill the globe.\n\n"
               "A polygon owns its inside. The wedge at a vertex that lines share is "
               "halved between them, unless a point feature lies there and takes it whole. Any "
               "other tie goes to the lowest id. A feature that owns no area keeps its row, "
               "with an empty geometry.",
           .examples = {{"The area that each road serves", "cells.gpkg roads.gpkg"},
                        {"One cell for each street name, out to 200 m",
                         "streets.gpkg roads.gpkg -by name -maxdist 200m"},
                        {"Noise bands on either side of each road",
                         "bands.gpkg roads.gpkg -breaks 25,50 -maxdist 100 -sides"},
                        {"A plot for each building of a town",
                         "plots.gpkg buildings.gpkg -clip town.gpkg"},
                        {"Plots that stop at the streets (enclosed tessellation)",
                         "plots.gpkg buildings.gpkg -obstacles streets.gpkg -clip town.gpkg"}},
           .output_geometry = GeometryKind::polygons,
           .options = cells_options(),
           .fields = {{"src_fid", "The id of the feature; with -by, the lowest of its group."},
                      {"dist_from", "With -breaks: the distance at which the band begins."},
                      {"dist_to", "The distance at which it ends. Null if it has no limit."},
                      {"side", "With -sides: left or right. Null for a point or a polygon."},
                      {"within_fid", "With -within: the id of the polygon that the cell lies in."}},
           .can_be_tiled = true},
      .parse = parse_cells,
      .layers = cell_layers,
      .write = write_all_cells,
      .bytes_per_segment = [](const Job&) { return 700.0; }};
}

}  // namespace svd::detail
