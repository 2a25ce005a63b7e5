// The operation `edges`: the borders between cells, as lines.
#include "operations/edges.hpp"
#include "gis/rings.hpp"

#include <utility>

#include "operations/area_options.hpp"
#include "operations/job.hpp"
#include "operations/tiles/tiles.hpp"

namespace svd::detail {
namespace {

bool has_several_layers(Job& job) { return job.source().layer_names().size() > 1; }

std::vector<LayerSpec> edge_layers(Job& job) {
  by_field(job);  // A wrong name is refused before the long work.
  LayerSpec spec{.name = {},
                 .geometry = GeometryType::line,
                 .own_fields = {{"left_fid", FieldType::integer64},
                                {"right_fid", FieldType::integer64},
                                {"dist_min", FieldType::real},
                                {"dist_max", FieldType::real}}};
  if (has_several_layers(job)) {
    spec.own_fields.push_back({"left_layer", FieldType::text});
    spec.own_fields.push_back({"right_layer", FieldType::text});
  }
  return {spec};
}

std::vector<Frontier> find_edges(Job& job, const Sites& sites, const FeatureGroups& groups) {
  GroundLimits limits = ground_options(job, sites);
  limits.options.progress = job.stage(0.4, 0.6);
  const Diagram diagram = build_diagram(job, sites.features.segments(), job.stage(0.15, 0.4));
  const Ground ground(diagram, polygon_inputs(sites.features));
  Claims claims;
  for (InputId input = 0; input < sites.features.segments().size(); ++input) {
    claims.add(input, 0, groups.group_of[sites.features.feature_of(input)]);
  }
  return job.arguments().flag("all") ? ground.edges(claims, limits.options)
                                     : ground.frontiers(claims, limits.options);
}

void write_edges(Job& job) {
  if (job.arguments().has("tile")) {
    tiles::write_edges(job);
    return;
  }
  const Sites sites = load_sites(job, job.stage(0, 0.15));
  const FeatureSet& features = sites.features;
  const FeatureGroups groups = group_features(features, by_field(job));
  std::vector<Frontier> edges = find_edges(job, sites, groups);
  const std::vector<std::string>& layer_names = job.source().layer_names();
  const auto side = [&](Label label) {
    return EdgeSide{features.fid(groups.first_of[label]), features.layer(groups.first_of[label])};
  };
  const auto make_row = [&](std::size_t item, std::vector<Row>& rows) {
    Frontier& edge = edges[item];
    if (auto row = edge_row(edge, side(edge.left), side(edge.right), layer_names, sites.plane)) {
      rows.push_back(std::move(*row));
    }
  };
  write_rows(job.output(), Plane(), edges.size(), make_row, job.stage(0.6, 1));
}

}  // namespace

std::optional<Row> edge_row(Frontier& edge, EdgeSide left, EdgeSide right,
                            const std::vector<std::string>& layer_names, const Plane& plane) {
  Row row{.geometry = Line{std::move(edge.points)},
          .own = {left.fid, right.fid, edge.min_distance, edge.max_distance}};
  plane.to_output(row.geometry);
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
           .summary = "Draw the lines midway between features",
           .help = "Each unbroken border between two features' cells gets a row. It has the same "
                   "vertices as the polygons that cells gives, and runs with the lower id on its "
                   "left. Without -maxdist or -clip, lines end at the source's bounding box, grown "
                   "by 5% of its longer side.",
           .examples = {{"The borders between roads' cells", "edges.gpkg roads.gpkg"},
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
                      {"right_layer", "That of right_fid."}}},
      .layers = edge_layers,
      .write = write_edges};
}

}  // namespace svd::detail
