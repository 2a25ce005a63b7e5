// The operation `cells`: the ground nearer to each feature than to any other.
#include "operations/cells.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "operations/area_options.hpp"
#include "operations/job.hpp"
#include "operations/tiles/tiles.hpp"

namespace svd::detail {
namespace {

// With -sides, a group has three labels in a row.
enum SideLabel : Label { left_label, right_label, sideless_label, labels_with_sides };

Claims claim_cells(const FeatureSet& features, const FeatureGroups& groups,
                   const CellParting& parting) {
  Claims claims;
  for (const Part& part : features.parts()) {
    const Stretch stretch = parting.claim(features, part, groups.group_of[part.feature]);
    for (InputId input = part.begin; input < part.end; ++input) claims.add(input, stretch);
  }
  return claims;
}

// dist_from and dist_to.
std::pair<Value, Value> band_values(const GroundOptions& options, std::uint32_t band) {
  const double to = band < options.breaks.size() ? options.breaks[band] : options.max_distance;
  return {band == 0 ? 0.0 : options.breaks[band - 1], std::isfinite(to) ? Value(to) : Value()};
}

Value side_value(Label label) {
  if (label % labels_with_sides == sideless_label) return {};
  return label % labels_with_sides == left_label ? "left" : "right";
}

std::vector<Option> cells_options() {
  return {
      by_option("Give one cell to all the features with the same value of this field. Its row has "
                "the fields of the one with the lowest id."),
      maxdist_option("Keep only the ground within this distance of a feature."),
      {.name = "breaks",
       .kind = OptionKind::distance,
       .value_name = "D,D",
       .label = "Distance bands",
       .help = "Part each cell into bands at these distances from its feature. The last band "
               "reaches to -maxdist, or else to the end of the cell.",
       .is_list = true,
       .is_positive = true},
      {.name = "sides",
       .label = "Split into left and right sides",
       .help = "Part each line's cell into its left and right sides, as digitised."},
      clip_option(),
  };
}

}  // namespace

Label CellParting::labels_per_group() const { return has_sides ? Label{labels_with_sides} : 1; }

Stretch CellParting::claim(const FeatureSet& features, const Part& part, Label group) const {
  if (!has_sides) return {0, group, group};
  const Segment& first = features.segments()[part.begin];
  const bool is_line = part.kind == PartKind::line && first.from != first.to;
  return {0, group * labels_with_sides + (is_line ? left_label : sideless_label),
          group * labels_with_sides + (is_line ? right_label : sideless_label)};
}

void CellParting::add_rows(std::span<Area> areas, std::size_t group, const Row& start,
                           const GroundOptions& options, std::vector<Row>& rows) const {
  const auto add_row = [&](MultiPolygon polygons) -> std::vector<Value>& {
    rows.push_back({std::move(polygons), start.carried, start.own});
    return rows.back().own;
  };
  const bool has_bands = !breaks.empty();
  const auto group_of = [&](const Area& area) { return area.label / labels_per_group(); };
  const auto own_areas = std::ranges::equal_range(areas, group, {}, group_of);
  if (own_areas.empty()) add_row({}).resize(1 + (has_bands ? 2 : 0) + (has_sides ? 1 : 0));
  for (Area& area : own_areas) {
    std::vector<Value>& values = add_row(std::move(area.polygons));
    if (has_bands) {
      const auto [from, to] = band_values(options, area.band);
      values.insert(values.end(), {from, to});
    }
    if (has_sides) values.push_back(side_value(area.label));
  }
}

CellParting cell_parting(const Job& job) {
  return {job.arguments().distances("breaks"), job.arguments().flag("sides")};
}

std::vector<double> breaks_within(const CellParting& parting, const Plane& plane, double limit) {
  std::vector<double> breaks;
  for (const Distance& distance : parting.breaks) breaks.push_back(plane.length(distance));
  std::sort(breaks.begin(), breaks.end());
  breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
  std::erase_if(breaks, [&](double level) { return level >= limit; });
  return breaks;
}

std::vector<LayerSpec> cell_layers(Job& job, const CellParting& parting) {
  by_field(job);  // A wrong name is refused before the long work.
  LayerSpec spec{.name = {},
                 .carried_fields = job.source().carried_fields(),
                 .own_fields = {{"src_fid", FieldType::integer64}}};
  if (!parting.breaks.empty()) {
    spec.own_fields.push_back({"dist_from", FieldType::real});
    spec.own_fields.push_back({"dist_to", FieldType::real});
  }
  if (parting.has_sides) spec.own_fields.push_back({"side", FieldType::text});
  return {spec};
}

void write_cells(Job& job, const CellParting& parting) {
  if (job.arguments().has("tile")) {
    tiles::write_cells(job, parting);
    return;
  }
  const Sites sites = load_sites(job, job.stage(0, 0.15));
  const FeatureSet& features = sites.features;
  const FeatureGroups groups = group_features(features, by_field(job));
  GroundLimits limits = ground_options(job, sites);
  GroundOptions& options = limits.options;
  options.breaks = breaks_within(parting, sites.plane, options.max_distance);
  options.progress = job.stage(0.45, 0.7);
  std::vector<Area> areas = [&] {
    const Diagram diagram = build_diagram(job, features.segments(), job.stage(0.15, 0.45));
    return Ground(diagram, polygon_inputs(features))
        .areas(claim_cells(features, groups, parting), options);
  }();

  const auto make_rows = [&](std::size_t group, std::vector<Row>& rows) {
    const std::uint32_t feature = groups.first_of[group];
    parting.add_rows(areas, group, {{}, features.record(feature), {features.fid(feature)}}, options,
                     rows);
  };
  write_rows(job.output(), sites.plane, groups.first_of.size(), make_rows, job.stage(0.7, 1));
}

Definition define_cells() {
  return {
      .description =
          {.name = "cells",
           .title = "Voronoi cells",
           .summary = "Give each road, building or point the ground nearest to it",
           .help = "Each feature gets a row with its own fields, and the ground that is nearer to "
                   "it than to any other. Every polygon is valid, and neighbours share their "
                   "borders vertex for vertex. Without -maxdist or -clip, cells fill the source's "
                   "bounding box, grown by 5% of its longer side.\n\n"
                   "A polygon owns its inside. The wedge of ground at a vertex that lines share is "
                   "halved between them, unless a point feature lies there and takes it whole. Any "
                   "other tie goes to the lowest id. A feature that owns no ground keeps its row, "
                   "with an empty geometry.",
           .examples = {{"The ground that each road serves", "cells.gpkg roads.gpkg"},
                        {"One cell for each street name, out to 200 m",
                         "streets.gpkg roads.gpkg -by name -maxdist 200m"},
                        {"Noise bands on either side of each road",
                         "bands.gpkg roads.gpkg -breaks 25,50 -maxdist 100 -sides"},
                        {"A plot for each building of a town",
                         "plots.gpkg buildings.gpkg -clip town.gpkg"}},
           .output_geometry = GeometryKind::polygons,
           .options = cells_options(),
           .fields = {{"src_fid", "The id of the feature; with -by, the lowest of its group."},
                      {"dist_from", "With -breaks: the distance at which the band begins."},
                      {"dist_to", "The distance at which it ends. Null if it has no limit."},
                      {"side", "With -sides: left or right. Null for a point or a polygon."}}},
      .layers = [](Job& job) { return cell_layers(job, cell_parting(job)); },
      .write = [](Job& job) { write_cells(job, cell_parting(job)); }};
}

}  // namespace svd::detail
