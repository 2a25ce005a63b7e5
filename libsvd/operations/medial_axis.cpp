// ogrsvd medial-axis

#include <utility>

#include "gis/rings.hpp"
#include "operations/definition.hpp"
#include "operations/job.hpp"
#include "operations/polygon_work.hpp"
#include "shapes/axes/pruning.hpp"

namespace svd::detail {
namespace {

std::vector<LayerSpec> medial_axis_layers(Job& job) {
  LayerSpec layer = axis_layer(job, GeometryType::line);
  layer.has_measures = job.arguments().flag("measures");
  return {layer};
}

void write_medial_axis(Job& job) {
  const bool has_measures = job.arguments().flag("measures");
  const auto make_rows = [&](const Feature& feature, const std::vector<PlacedPolygon>& polygons,
                             const Progress& progress, std::vector<Row>& rows) {
    for (const auto& [plane, polygon] : polygons) {
      axes::Axis axis = medial_axis_of(job, axes::Outline(polygon), plane, progress);
      if (const auto least_reach = job.length("prune", plane)) {
        axis = axes::pruned(std::move(axis), *least_reach);
      }
      if (rows.empty()) rows.reserve(axis.branches.size());
      for (axes::Branch& branch : axis.branches) {
        const Path path = std::move(branch.path);
        axes::Widths widths;
        widths.include(path);
        rows.push_back(
            {line_of(path, has_measures), feature.record, axis_values(feature.fid, widths)});
        plane.to_output(rows.back().geometry);
        // The output system may round a whole branch to one point, where its neighbours then meet.
        if (is_one_point(std::get<Line>(rows.back().geometry).points)) rows.pop_back();
      }
    }
  };
  stream_polygons(job, LongEdges::straight, make_rows);
}

}  // namespace

Definition define_medial_axis() {
  return {
      .description =
          {.name = "medial-axis",
           .title = "Medial axis",
           .summary = "The true medial axis of each polygon, as branches with widths",
           .help = "The medial axis holds the centre of every circle that fits inside a polygon "
                   "and touches its outline in two places. It has a loop round every hole and a "
                   "branch into every convex corner. Each row is one branch, from fork to fork, "
                   "and branches meet at identical coordinates.\n\n"
                   "An invalid polygon is repaired first. For lines without spurs, as on a map, "
                   "use centerline.",
           .examples = {{"The whole axis of each lake", "axis.gpkg lakes.shp"},
                        {"Without spurs under 5 m, and with the radius at every point",
                         "axis.gpkg rivers.gpkg -prune 5m -measures"}},
           .source = GeometryKind::polygons,
           .output_geometry = GeometryKind::lines,
           .options = {{.name = "prune",
                        .kind = OptionKind::distance,
                        .value_name = "D",
                        .label = "Shortest spur",
                        .help = "Drop each branch that reaches less than D beyond the circle at "
                                "its fork. Loops and connections always stay."},
                       {.name = "measures",
                        .label = "Radius as M",
                        .help = "Give each point its distance from the outline as M."}},
           .fields = axis_field_help()},
      .layers = medial_axis_layers,
      .write = write_medial_axis};
}

}  // namespace svd::detail
