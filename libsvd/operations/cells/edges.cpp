// The operation `edges`: the boundaries between cells, as lines.
#include "operations/cells/edges.hpp"
#include "shapes/polygon/rings.hpp"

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
  return {spec};
}

void write_edges(Job& job) {
  const auto& options = job.options<EdgesOptions>();
  const Sites sites = job.load_sites(job.stage(0, 0.15));
  const FeatureSet& features = sites.features;
  const FeatureGroups groups = group_features(features, options.area.by_field(job.source()));
  CoverageLimits limits =
      coverage_limits(options.area, job.dataset("clip"), sites.projection, features.bounds());
  limits.options.progress = job.stage(0.4, 0.6);

  std::vector<SharedBoundary> edges = [&] {
    const Diagram diagram =
        build_diagram(job.builder(), sites, features.segments(), job.stage(0.15, 0.4));
    const Coverage coverage(diagram, polygon_inputs(features));
    const Labelling labelling = CellLabels().of_all(features, groups.group_of);
    return options.has_every_edge ? coverage.edges(labelling, limits.options)
                                  : coverage.shared_boundaries(labelling, limits.options);
  }();

  const std::vector<std::string>& layer_names = job.source().layer_names();
  const auto side = [&](Label label) {
    return EdgeSide{features.fid(groups.first_of[label]), features.layer(groups.first_of[label])};
  };
  const auto make_row = [&](std::size_t item, std::vector<Row>& rows) {
    SharedBoundary& edge = edges[item];
    if (auto row =
            edge_row(edge, side(edge.left), side(edge.right), layer_names, sites.projection)) {
      rows.push_back(std::move(*row));
    }
  };
  write_rows(job.output(), WorkingProjection(), edges.size(), make_row, job.stage(0.6, 1));
}

}  // namespace

std::optional<Row> edge_row(SharedBoundary& edge, EdgeSide left, EdgeSide right,
                            const std::vector<std::string>& layer_names,
                            const WorkingProjection& projection) {
  Row row{.geometry = Line{std::move(edge.points)},
          .own = {left.fid, right.fid, edge.min_distance, edge.max_distance}};
  projection.to_output(row.geometry);
  if (is_one_point(std::get<Line>(row.geometry).points)) return std::nullopt;
  if (layer_names.size() > 1) {
    row.own.insert(row.own.end(), {layer_names[left.layer], layer_names[right.layer]});
  }
  return row;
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
                       clip_option()},
           .fields = {{"left_fid", "The id of the feature whose cell is on the line's left."},
                      {"right_fid", "The id of the one on its right."},
                      {"dist_min", "The least distance from the line to either."},
                      {"dist_max", "The greatest."},
                      {"left_layer", "With several layers: that of left_fid."},
                      {"right_layer", "That of right_fid."}},
           .can_be_tiled = true},
      .parse = [](const Arguments& given) -> std::any {
        return EdgesOptions{AreaOptions(given), given.flag("all")};
      },
      .layers = edge_layers,
      .write = write_edges,
      .bytes_per_segment = [](const Job&) { return 700.0; },
      .unused_options = {"select"}};
}

}  // namespace svd::detail
