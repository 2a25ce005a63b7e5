// ogrsvd centerline

#include "shapes/centerline/centerline.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <iterator>
#include <utility>

#include "job/definition.hpp"
#include "job/job.hpp"
#include "operations/axes/polygon_work.hpp"

#include "base/box_tree.hpp"
#include "base/progress.hpp"
#include "shapes/axis_network/dissolving.hpp"
#include "shapes/axis_network/main_line.hpp"

namespace svd::detail {
namespace {

struct CenterlineRequest {
  CenterlineOptions shape;  // Less its distances, which depend on each polygon's plane.
  std::optional<Distance> prune;
  std::optional<Distance> min_hole;
  std::optional<Distance> tolerance;
  std::optional<Distance> gap;
  bool dissolves = false;
};

std::any parse_centerline(const Arguments& given) {
  given.require_with("gap", "dissolve");
  return CenterlineRequest{.shape = {.is_extended = !given.flag("no-extend"),
                                     .is_main_only = given.flag("main"),
                                     .is_smooth = given.flag("smooth")},
                           .prune = given.distance("prune"),
                           .min_hole = given.distance("min-hole"),
                           .tolerance = given.distance("tolerance"),
                           .gap = given.distance("gap"),
                           .dissolves = given.flag("dissolve")};
}

// The lines of one row, in the output CRS.
struct RowLines {
  MultiLine lines;
  axes::Widths widths;

  RowLines() = default;
  RowLines(const std::vector<Path>& paths, const WorkingProjection& projection) {
    for (const Path& path : paths) {
      lines.push_back(line_of(path, false));
      widths.include(path);
    }
    RowGeometry geometry = std::move(lines);
    projection.to_output(geometry);
    lines = std::get<MultiLine>(std::move(geometry));
  }

  void include(RowLines other) {
    std::move(other.lines.begin(), other.lines.end(), std::back_inserter(lines));
    widths.include(other.widths);
  }

  Row into_row(const Feature& feature) {
    return {std::move(lines), feature.record, axis_values(feature.fid, widths)};
  }
};

std::vector<Path> centerlines_of(const PlacedPolygon& placed, const CenterlineRequest& options,
                                 const DiagramBuilder& builder, const Progress& progress) {
  CenterlineOptions shape = options.shape;
  shape.prune = placed.projection.length(options.prune);
  shape.min_hole = placed.projection.length(options.min_hole).value_or(0);
  shape.tolerance = placed.projection.length(options.tolerance).value_or(0);
  std::vector<Path> paths;
  for (axes::Branch& branch :
       axes::centerline_of(placed.polygon, shape, diagram_maker(builder, progress)).branches)
    paths.push_back(std::move(branch.path));
  return paths;
}

void write_each_apart(PolygonSource& source, const CenterlineRequest& options,
                      const DiagramBuilder& builder, RowWriter& writer, const Progress& whole) {
  const auto make_row = [&](const Feature& feature, const std::vector<PlacedPolygon>& polygons,
                            const Progress& progress, std::vector<Row>& rows) {
    RowLines row;
    double best_prominence = -1;
    for (const PlacedPolygon& polygon : polygons) {
      const std::vector<Path> paths = centerlines_of(polygon, options, builder, progress);
      if (!options.shape.is_main_only) {
        row.include({paths, polygon.projection});
      } else if (const double merit = axes::prominence(paths.front()); merit > best_prominence) {
        best_prominence = merit;
        row = {paths, polygon.projection};
      }
    }
    rows.push_back(row.into_row(feature));
  };
  stream_polygons(source, writer, make_row, whole);
}

// Every polygon of the source. Any of them may touch any other, so they cannot be streamed.
struct LoadedPolygons {
  std::vector<Feature> features;       // Without their shapes, in rising order of id.
  std::vector<std::size_t> row_order;  // The features in the order of the source.
  MultiPolygon polygons;
  std::vector<std::size_t> owners;  // The feature of each polygon.
  bool is_unrolled = false;         // Longitudes run on past 180 degrees.
};

// If lon/lat data reaches the antimeridian and leaves another meridian free, moves the map's seam
// there, so that polygons are whole and neighbours touch. Returns whether it did.
bool unroll(std::vector<std::pair<Feature, std::size_t>>& features) {
  Footprint footprint;
  for (const auto& [feature, place] : features) footprint.include(feature.shape);
  const Box box = footprint.lon_lat_box();
  if (box.max.x <= 180 || box.width() >= 360 || footprint.box().max.x > 180) return false;
  bool is_at_seam = footprint.box().width() >= 360;
  for (const auto& [feature, place] : features) {
    is_at_seam = is_at_seam || jumps_antimeridian(feature.shape);
  }
  if (!is_at_seam) return false;
  for (auto& [feature, place] : features) {
    feature.shape.for_each_run([&](Ring& ring) {
      for (Point& point : ring) point.x += point.x < box.min.x ? 360 : 0;
    });
  }
  return true;
}

void roll_up(Polygon& polygon) {
  const auto roll = [](Ring& ring) {
    for (Point& point : ring) point.x -= point.x > 180 ? 360 : 0;
  };
  roll(polygon.shell);
  std::for_each(polygon.holes.begin(), polygon.holes.end(), roll);
}

LoadedPolygons load_polygons(PolygonSource& source, bool is_lon_lat, const Progress& progress) {
  std::vector<std::pair<Feature, std::size_t>> read;
  for (Feature feature; source.next(feature);) {
    tell_progress(progress, source.fraction_read());
    read.emplace_back(std::exchange(feature, {}), 0);
  }
  LoadedPolygons loaded;
  loaded.is_unrolled = is_lon_lat && unroll(read);
  std::size_t row_count = 0;
  for (auto& [feature, place] : read) {
    tell_progress(progress, 1.0);
    feature.shape = {.points = {}, .lines = {}, .polygons = source.valid_polygons(feature)};
    if (!feature.shape.is_empty()) place = row_count++;
  }
  std::erase_if(read, [](const auto& entry) { return entry.first.shape.is_empty(); });
  std::stable_sort(read.begin(), read.end(), [](const auto& a, const auto& b) {
    return std::pair(a.first.layer, a.first.fid) < std::pair(b.first.layer, b.first.fid);
  });
  loaded.row_order.resize(read.size());
  for (auto& [feature, place] : read) {
    for (Polygon& polygon : std::exchange(feature.shape.polygons, {})) {
      loaded.polygons.push_back(std::move(polygon));
      loaded.owners.push_back(loaded.features.size());
    }
    loaded.row_order[place] = loaded.features.size();
    loaded.features.push_back(std::move(feature));
  }
  return loaded;
}

// -gap in the source's units, as measured northwards at the first polygon.
double gap_in_source(const std::optional<Distance>& given, const ProjectionChooser& projections,
                     const MultiPolygon& polygons) {
  if (polygons.empty() || !given) return 0;
  const Point place = polygons.front().shell.front();
  const WorkingProjection projection =
      projections.projection_for(Footprint(Shape{.points = {place}}));
  const double gap = projection.length(*given);
  if (!projection.reprojects()) return gap;
  std::array ends{place, place};
  projection.to_plane(ends);
  ends[1].y += gap;
  projection.to_source(ends);
  return std::abs(ends[1].y - ends[0].y);
}

// The lines of a dissolved area, for each of its members.
std::vector<RowLines> lines_of_members(const CenterlineRequest& options,
                                       const DiagramBuilder& builder, const PolygonSource& source,
                                       const axes::Dissolved& area, const MultiPolygon& polygons,
                                       const Progress& progress) {
  std::vector<RowLines> rows(area.members.size());
  for (const PlacedPolygon& whole : source.placed(area.whole)) {
    Shape members;
    for (const std::size_t member : area.members) members.polygons.push_back(polygons[member]);
    move_to_plane(members, whole.projection, LongEdges::as_drawn);
    const auto shares =
        axes::share_out(centerlines_of(whole, options, builder, progress), members.polygons);
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i].include({shares[i], whole.projection});
  }
  return rows;
}

void write_centerline(Job& job) {
  const auto& options = job.options<CenterlineRequest>();
  PolygonSource source(job.source(), job.projections(), LongEdges::as_drawn, job.operation().name);
  RowWriter& writer = job.output();
  if (!options.dissolves)
    return write_each_apart(source, options, job.builder(), writer, job.stage(0, 1));

  LoadedPolygons loaded =
      load_polygons(source, job.source().crs().is_geographic(), job.stage(0, 0.1));
  std::vector<axes::Dissolved> areas = axes::dissolve(
      loaded.polygons, gap_in_source(options.gap, job.projections(), loaded.polygons));
  if (loaded.is_unrolled) {
    for (axes::Dissolved& area : areas) roll_up(area.whole);
    std::for_each(loaded.polygons.begin(), loaded.polygons.end(), roll_up);
  }

  const Progress progress = job.stage(0.2, 0.9);
  const Progress heed_cancel = job.stage(0.2, 0.2);
  std::vector<std::vector<RowLines>> shares(areas.size());
  std::atomic<std::size_t> done = 0;
  tbb::parallel_for(std::size_t{0}, areas.size(), [&](std::size_t i) {
    shares[i] =
        lines_of_members(options, job.builder(), source, areas[i], loaded.polygons, heed_cancel);
    tell_progress(progress, static_cast<double>(++done) / static_cast<double>(areas.size()));
  });

  std::vector<RowLines> rows(loaded.features.size());
  for (std::size_t i = 0; i < areas.size(); ++i) {
    for (std::size_t j = 0; j < shares[i].size(); ++j) {
      rows[loaded.owners[areas[i].members[j]]].include(std::move(shares[i][j]));
    }
  }
  const Progress writing = job.stage(0.9, 1);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::size_t feature = loaded.row_order[i];
    writer.write(rows[feature].into_row(loaded.features[feature]));
    tell_progress(writing, static_cast<double>(i) / static_cast<double>(rows.size()));
  }
  source.finish();
}

std::vector<LayerSpec> centerline_layers(Job& job) {
  return {axis_layer(job.source(), GeometryType::multi_line)};
}

std::vector<Option> centerline_options() {
  return {
      {.name = "main",
       .label = "Main line only",
       .help = "Give only the one best path through each feature, as for a label."},
      {.name = "smooth",
       .label = "Smooth",
       .help = "Smooth the lines on the scale of their local width. They stay inside."},
      {.name = "dissolve",
       .label = "Join touching polygons",
       .help = "Treat polygons that share an edge or overlap as one. Each row gets the part of "
               "the lines that lies in its polygon. The whole layer is held in memory."},
      {.name = "gap",
       .kind = OptionKind::distance,
       .value_name = "D",
       .label = "Widest gap to close",
       .help = "With -dissolve, fill gaps narrower than D, for sheets that do not quite touch. "
               "0.001m closes those that rounding has left."},
      {.name = "no-extend",
       .label = "Keep to the medial axis",
       .help =
           "Do not extend the ends to the boundary, or straighten lines at junctions and bays."},
      {.name = "prune",
       .kind = OptionKind::distance,
       .value_name = "D",
       .label = "Shortest side branch",
       .help = "Keep just the side branches that reach D or more beyond the circle at their "
               "junction, instead of judging them by the local width."},
      {.name = "min-hole",
       .kind = OptionKind::distance,
       .value_name = "D",
       .label = "Smallest hole",
       .help = "Ignore holes that are less than D wide and high, such as rocks and pillars. "
               "They get no loop, and a line may cross them."}};
}

}  // namespace

Definition define_centerline() {
  return {
      .description =
          {.name = "centerline",
           .title = "Centre lines",
           .summary = "Draw the centre lines of rivers, road areas and other polygons",
           .help = "Draws the lines that a map would show, with nothing to tune. Spurs are judged "
                   "by the local width, so side channels stay however narrow they are, and every "
                   "island keeps its loop. Ends run on to the middle of the polygon's end.\n\n"
                   "Each row holds the lines of one feature, from junction to junction. An invalid "
                   "polygon "
                   "is repaired first.",
           .examples = {{"The centre lines of each river", "lines.gpkg rivers.gpkg"},
                        {"One smooth line for each lake's label",
                         "labels.gpkg lakes.shp -main -smooth"},
                        {"Connected lines for a river that is cut into sheets",
                         "lines.gpkg sheets.gpkg -dissolve"}},
           .source = GeometryKind::polygons,
           .output_geometry = GeometryKind::lines,
           .options = centerline_options(),
           .fields = axis_field_help()},
      .parse = parse_centerline,
      .layers = centerline_layers,
      .write = write_centerline};
}

}  // namespace svd::detail
