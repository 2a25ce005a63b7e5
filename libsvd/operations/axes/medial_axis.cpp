// ogrsvd medial-axis

#include <utility>

#include "job/definition.hpp"
#include "job/job.hpp"
#include "job/records/ordered_writer.hpp"
#include "operations/axes/on_ellipsoid.hpp"
#include "operations/axes/polygon_work.hpp"

namespace svd::detail {
namespace {

struct MedialAxisRequest {
  std::optional<Distance> prune;
  bool has_measures = false;
};

std::vector<LayerSpec> medial_axis_layers(Job& job) {
  LayerSpec layer = axis_layer(job.source(), GeometryType::line);
  layer.has_measures = job.options<MedialAxisRequest>().has_measures;
  return {layer};
}

void write_medial_axis(Job& job) {
  const auto& options = job.options<MedialAxisRequest>();
  const auto make_rows = [&](const Feature& feature, const std::vector<PlacedPolygon>& polygons,
                             const Progress& progress, std::vector<Row>& rows) {
    bool has_disc = false;
    for (const auto& [projection, polygon, bends, chords] : polygons) {
      const MedialAxisOptions wanted{
          .prune = projection.length(options.prune),
          .tolerance = projection.length(job.work().tolerance).value_or(0),
          .chords = chords};
      axes::Axis axis = axes::medial_axis_of(
          polygon, wanted, diagram_maker(job.builder(), projection, progress), bends);
      if (axis.is_one_point()) {
        has_disc = true;
        continue;
      }
      if (rows.empty()) rows.reserve(axis.branches.size());
      AxisOnEllipsoid ellipsoid(projection, polygon);
      for (axes::Branch& branch : axis.branches) {
        const Path path = ellipsoid.moved(std::move(branch.path));
        // The output CRS may round a whole branch to one point, where its neighbours then meet.
        add_line_rows({line_of(path, options.has_measures), feature.record,
                       axis_values(feature.fid, ellipsoid.widths_of(path))},
                      projection, rows);
      }
    }
    if (has_disc && rows.empty()) {
      job.source().reject(
          feature.layer, feature.fid,
          "is a disc, whose medial axis is only its centre (for a line, use centerline)",
          feature.shape);
    } else if (has_disc) {
      job.diagnostics().warn(
          "a part of a multipolygon is a disc, whose medial axis is only its centre, so it has no "
          "row");
    }
  };
  PolygonSource source(job.source(), job.projections(), job.operation().name, true);
  stream_polygons(source, job.output(), make_rows, job.stage(0, 1));
}

}  // namespace

Definition define_medial_axis() {
  return {
      .description =
          {.name = "medial-axis",
           .title = "Medial axis",
           .summary = "Find the medial axis (skeleton) of each polygon, with its widths",
           .help = "The medial axis holds the centre of every circle that fits inside a polygon "
                   "and touches its boundary at two or more points. It has a loop round every hole "
                   "and a "
                   "branch into every convex corner. Each row is one branch, from junction to "
                   "junction, "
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
                        .label = "Shortest spur",
                        .help = "Drop each branch that reaches less than D beyond the circle at "
                                "its junction. Loops and connections always stay."},
                       {.name = "measures",
                        .label = "Radius as M",
                        .help = "Give each point its distance from the polygon's boundary as M."}},
           .fields = axis_field_help()},
      .parse = [](const Arguments& given) -> std::any {
        return MedialAxisRequest{given.distance("prune"), given.flag("measures")};
      },
      .layers = medial_axis_layers,
      .write = write_medial_axis};
}

}  // namespace svd::detail
