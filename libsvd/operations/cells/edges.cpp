// The operation `edges`: the boundaries between cells, as lines.
#include "operations/cells/edges.hpp"

#include <utility>

#include "job/common_options.hpp"
#include "job/job.hpp"
#include "job/records/ordered_writer.hpp"
#include "job/site_diagram.hpp"

namespace svd::detail {
namespace {

std::vector<LayerSpec> edge_layers(Job& job) {
  static_cast<void>(job.options<EdgesOptions>().area.by_field(job.source()));
  LayerSpec spec{.name = {},
                 .geometry = GeometryType::line,
                 .own_fields = {{"left_fid", FieldType::integer64},
                                {"right_fid", FieldType::integer64},
                                {"dist_min", FieldType::real},
                                {"dist_max", FieldType::real}}};
  if (job.source().layer_names().size() > 1) {
    spec.own_fields.push_back({"left_layer", FieldType::text});
    spec.own_fields.push_back({"right_layer", FieldType::text});
  }
  spec.own_fields.push_back({"length", FieldType::real});
  return {spec};
}

void write_all_edges(Job& job) {
  const auto& options = job.options<EdgesOptions>();
  const Sites sites = job.load_sites(job.stage(0, 0.15));
  CoverageLimits limits =
      coverage_limits(job, options.area, sites.projection, sites.features.bounds());
  if (sites.features.has_arcs()) limits.leave_room_for_chords();
  write_edges(job, options, sites, limits.options, job.output(),
              [&](double from, double to) { return job.stage(from, to); });
}

}  // namespace

void write_edges(Job& job, const EdgesOptions& options, const Sites& sites, CoverageOptions limits,
                 RowWriter& writer, const Stages& stage) {
  const FeatureSet& features = sites.features;
  const FeatureGroups groups = group_features(features, options.area.by_field(job.source()));
  limits.progress = stage(0.4, 0.6);

  std::vector<SharedBoundary> edges = [&] {
    const Diagram diagram =
        build_diagram(job.builder(), sites, features.segments(), stage(0.15, 0.4));
    const Coverage coverage(diagram, polygon_inputs(features));
    const Labelling labelling = CellLabels().of_all(features, groups.group_of);
    return options.has_every_edge ? coverage.edges(labelling, limits)
                                  : coverage.shared_boundaries(labelling, limits);
  }();

  const std::vector<std::string>& layer_names = job.source().layer_names();
  const auto side = [&](Label label) {
    return EdgeSide{features.fid(groups.first_of[label]), features.layer(groups.first_of[label])};
  };
  const auto make_row = [&](std::size_t item, std::vector<Row>& rows) {
    SharedBoundary& edge = edges[item];
    add_edge_rows(edge, side(edge.left), side(edge.right), layer_names, sites.projection, rows);
  };
  write_rows(writer, WorkingProjection(), edges.size(), make_row, stage(0.6, 1));
}

void add_edge_rows(SharedBoundary& edge, EdgeSide left, EdgeSide right,
                   const std::vector<std::string>& layer_names, const WorkingProjection& projection,
                   std::vector<Row>& rows) {
  double length = 0;
  for (std::size_t i = 1; i < edge.points.size(); ++i) {
    length += projection.length_of({edge.points[i - 1], edge.points[i]});
  }
  if (projection.is_mirrored()) std::ranges::reverse(edge.points);
  Row row{.geometry = Line{std::move(edge.points)},
          .own = {left.fid, right.fid, edge.min_distance, edge.max_distance}};
  if (layer_names.size() > 1) {
    row.own.insert(row.own.end(), {layer_names[left.layer], layer_names[right.layer]});
  }
  row.own.emplace_back(length);
  add_line_rows(std::move(row), projection, rows);
}

Definition define_edges() {
  return {
      .description =
          {.name = "edges",
           .title = "Voronoi edges",
           .summary = "Draw the median lines between features, which bound their Voronoi polygons",
           .help = "Each unbroken boundary between two features' cells gets a row. It has the same "
                   "vertices as the polygons that cells gives, and runs with the lower id on its "
                   "left. Without -maxdist or -clip, lines end at the source's bounding box, grown "
                   "by 5% of its longer side.",
           .examples = {{"The boundaries between roads' cells", "edges.gpkg roads.gpkg"},
                        {"Median lines between countries, out to 200 nautical miles",
                         "medians.gpkg coasts.gpkg -by country -maxdist 370.4km"},
                        {"The whole diagram", "diagram.gpkg roads.gpkg -all"}},
           .output_geometry = GeometryKind::lines,
           .options = {{.name = "all",
                        .label = "Every edge of the diagram",
                        .help = "Give a row to every edge of the diagram instead, those between "
                                "parts of one feature too. Its ids are those on either side of its "
                                "middle."},
                       by_option("Take the features with the same value of this field as one, with "
                                 "the lowest of their ids."),
                       maxdist_option("Keep only what lies within this distance of a feature."),
                       clip_option(),
                       extent_option()},
           .fields = {{"left_fid", "The id of the feature whose cell is on the line's left."},
                      {"right_fid", "The id of the one on its right."},
                      {"dist_min", "The least distance from the line to either."},
                      {"dist_max", "The greatest."},
                      {"left_layer", "With several layers: that of left_fid."},
                      {"right_layer", "That of right_fid."},
                      {"length", "The length of the boundary."}},
           .can_be_tiled = true},
      .parse = [](const Arguments& given) -> std::any {
        return EdgesOptions{with_extent(given), given.flag("all")};
      },
      .layers = edge_layers,
      .write = write_all_edges,
      .bytes_per_segment = [](const Job&) { return 700.0; },
      .unused_options = {"select"}};
}

}  // namespace svd::detail
