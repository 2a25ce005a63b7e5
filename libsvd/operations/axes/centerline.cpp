// ogrsvd centerline

#include <tbb/parallel_for.h>

#include <atomic>
#include <set>
#include <utility>

#include "base/message.hpp"
#include "base/progress.hpp"
#include "job/definition.hpp"
#include "job/job.hpp"
#include "operations/axes/centerline_rows.hpp"
#include "operations/axes/dissolved_source.hpp"
#include "operations/axes/pin_source.hpp"
#include "shapes/axis_network/banks.hpp"
#include "shapes/medial_axis/chord_refinement.hpp"
#include "shapes/polygon/geos.hpp"

namespace svd::detail {
namespace {

struct CenterlineRequest {
  CenterlineOptions shape;  // Less its distances and points, which depend on each polygon's plane.
  CenterlineLayout layout;
  std::optional<Distance> prune;
  std::optional<Distance> min_hole;
  std::optional<Distance> simplify;
  std::optional<Distance> transects;
  std::optional<Distance> tolerance;
  std::optional<Distance> gap;
  bool dissolves = false;
  bool has_banks = false;
};

std::any parse_centerline(const Arguments& given) {
  given.require_with("gap", "dissolve");
  given.forbid_together("banks", "dissolve");
  return CenterlineRequest{.shape = {.is_extended = !given.flag("no-extend"),
                                     .is_main_only = given.flag("main"),
                                     .is_smooth = given.flag("smooth")},
                           .layout = {.has_branches = given.flag("branches"),
                                      .has_measures = given.flag("measures"),
                                      .has_transects = given.has("transects")},
                           .prune = given.distance("prune"),
                           .min_hole = given.distance("min-hole"),
                           .simplify = given.distance("simplify"),
                           .transects = given.distance("transects"),
                           .tolerance = given.distance("tolerance"),
                           .gap = given.distance("gap"),
                           .dissolves = given.flag("dissolve"),
                           .has_banks = given.flag("banks")};
}

// Any thread may use it.
struct Drawer {
  const CenterlineRequest& options;
  Job& job;
  PinSource starts;
  PinSource ends;
  std::atomic<bool> is_approximate = false;

  // `channel` is that of the polygon, if it was given as banks.
  Drawing draw(const PlacedPolygon& placed, const axes::Owners& owners, const Progress& progress,
               const axes::Channel* channel = nullptr) {
    const WorkingProjection& projection = placed.projection;
    job.warn_if_stretched(projection, box_around(placed.polygon.shell), {"transects"});
    if (projection.is_global()) {
      job.diagnostics().warn(
          "a polygon lies in no one hemisphere, so its channels, spurs and islands may be "
          "misjudged; "
          "cut it into smaller ones, or use medial-axis");
    }
    CenterlineOptions shape = options.shape;
    shape.prune = projection.length(options.prune);
    shape.min_hole = projection.length(options.min_hole);
    shape.simplify = projection.length(options.simplify).value_or(0);
    shape.transect_spacing = projection.length(options.transects).value_or(0);
    shape.tolerance = projection.length(options.tolerance).value_or(0);
    shape.chords = placed.chords;
    const std::vector<std::uint32_t> near_starts = starts.candidates(placed, shape.starts);
    const std::vector<std::uint32_t> near_ends = ends.candidates(placed, shape.ends);
    if (channel != nullptr) channel->lead(shape);
    const axes::Centerlines lines = axes::centerline_of(
        placed.polygon, shape, diagram_maker(job.builder(), projection, progress));
    for (std::size_t i = 0; i < near_starts.size(); ++i) {
      if (lines.is_pinned[i]) starts.mark_used(near_starts[i]);
    }
    for (std::size_t i = 0; i < near_ends.size(); ++i) {
      if (lines.is_pinned[shape.starts.size() + i]) ends.mark_used(near_ends[i]);
    }
    if (lines.is_approximate) is_approximate = true;
    return {lines, owners, placed, options.layout};
  }
};

void write_each_apart(Job& job, Drawer& drawer, CenterlineWriter& writer) {
  PolygonSource source(job.source(), job.projections(), job.operation().name);
  const axes::Owners one_owner;
  const auto make_rows = [&](const Feature& feature, const std::vector<PlacedPolygon>& polygons,
                             const Progress& progress, std::vector<Row>& rows) {
    Drawing whole;
    for (const PlacedPolygon& polygon : polygons) {
      Drawing part = drawer.draw(polygon, one_owner, progress);
      if (!drawer.options.shape.is_main_only) {
        whole.include(std::move(part));
      } else if (part.merit > whole.merit) {
        whole = std::move(part);
      }
    }
    writer.add_rows(feature, std::move(whole), rows);
  };
  stream_polygons(source, writer, make_rows, job.stage(0, writer.share_of_lines()));
}

void write_dissolved(Job& job, Drawer& drawer, CenterlineWriter& writer) {
  PolygonSource source(job.source(), job.projections(), job.operation().name);
  const DissolvedSource loaded =
      read_dissolved(source, job.projections(), job.source().crs().is_geographic(),
                     drawer.options.gap, job.stage(0, 0.1));

  const Progress progress = job.stage(0.2, 0.8);
  const Progress heed_cancel = job.stage(0.2, 0.2);
  std::vector<Drawing> drawings(loaded.areas.size());
  std::atomic<std::size_t> done = 0;
  tbb::parallel_for(std::size_t{0}, drawings.size(), [&](std::size_t i) {
    const axes::Dissolved& area = loaded.areas[i];
    std::vector<Chord> chords;
    std::set<std::size_t> features;
    for (const std::size_t member : area.members) {
      if (!features.insert(loaded.owners[member]).second) continue;
      const std::vector<Chord>& own = loaded.features[loaded.owners[member]].shape.chords;
      chords.insert(chords.end(), own.begin(), own.end());
    }
    for (const PlacedPolygon& whole : source.placed(area.whole, chords)) {
      Shape members;
      for (const std::size_t member : area.members) {
        members.polygons.push_back(loaded.polygons[member]);
      }
      whole.projection.to_plane(members);
      drawings[i].include(drawer.draw(whole, axes::Owners(members.polygons), heed_cancel));
    }
    tell_progress(progress, static_cast<double>(++done) / static_cast<double>(drawings.size()));
  });

  // Neighbours share nodes, so all are numbered before any feature is written.
  std::vector<Drawing> shares(loaded.features.size());
  std::int64_t node_count = 0;
  for (std::size_t i = 0; i < drawings.size(); ++i) {
    for (Drawing::Branch& branch : drawings[i].branches) {
      for (std::int64_t& node : branch.nodes) node += node_count;
      const std::size_t feature = loaded.owners[loaded.areas[i].members[branch.owner]];
      shares[feature].branches.push_back(std::move(branch));
    }
    node_count += drawings[i].node_count;
  }
  const Progress writing = job.stage(0.8, writer.share_of_lines());
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const std::size_t feature = loaded.row_order[i];
    writer.write_feature(loaded.features[feature], std::move(shares[feature]));
    tell_progress(writing, static_cast<double>(i) / static_cast<double>(shares.size()));
  }
  source.finish();
}

// The result has the id and the fields of the first bank.
void write_between_banks(Job& job, Drawer& drawer, CenterlineWriter& writer) {
  Source& source = job.source();
  Feature first;
  Shape banks;
  for (Feature feature; source.next(feature);) {
    if (feature.shape.lines.empty()) {
      source.reject(feature.layer, feature.fid, "is not a line, as a bank must be", feature.shape);
      continue;
    }
    if (banks.lines.empty()) first = feature;
    banks.lines.insert(banks.lines.end(), feature.shape.lines.begin(), feature.shape.lines.end());
    banks.chords.insert(banks.chords.end(), feature.shape.chords.begin(),
                        feature.shape.chords.end());
  }
  banks.lines = axes::joined_banks(std::move(banks.lines));
  if (banks.lines.size() != 2) {
    throw InputError(
        "{banks} needs two lines, each of which may be in pieces that join end to "
        "end, but "_msg +
        source.name() + " has " + std::to_string(banks.lines.size()));
  }
  const WorkingProjection projection = job.projections().projection_for(Footprint(banks));
  projection.to_plane(banks);
  const axes::Channel channel = axes::channel_between(banks.lines[0], banks.lines[1]);
  Shape area{.polygons = {channel.polygon}, .chords = std::move(banks.chords)};
  axes::refine_chords(area);
  writer.write_feature(
      first, drawer.draw({projection, area.polygons.front(), {}, area.chords}, axes::Owners(),
                         job.stage(0, writer.share_of_lines()), &channel));
}

void write_centerline(Job& job) {
  const auto& options = job.options<CenterlineRequest>();
  Drawer drawer{options, job, PinSource(job.dataset("start")), PinSource(job.dataset("end"))};
  CenterlineWriter writer(job.output(), options.layout);
  if (options.has_banks) {
    write_between_banks(job, drawer, writer);
  } else if (options.dissolves) {
    write_dissolved(job, drawer, writer);
  } else {
    write_each_apart(job, drawer, writer);
  }
  drawer.starts.reject_unused();
  drawer.ends.reject_unused();
  if (drawer.is_approximate) {
    job.source().diagnostics().warn(
        "a polygon has too many islands for {main} to try every route, so a better line may "
        "exist; give {start} and {end}, or fill small islands with {min-hole}"_msg);
  }
  if (options.layout.has_transects) {
    writer.write_transects(job.output(1), job.stage(writer.share_of_lines(), 1));
  }
}

std::vector<LayerSpec> centerline_layers(Job& job) {
  return job.options<CenterlineRequest>().layout.layers(job.source());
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
       .label = "Widest gap to close",
       .help = "With -dissolve, fill gaps narrower than D, for sheets that do not quite touch. "
               "0.001m closes those that rounding has left."},
      {.name = "no-extend",
       .label = "Keep to the medial axis",
       .help =
           "Do not extend the ends to the boundary, or straighten lines at junctions and bays."},
      {.name = "prune",
       .kind = OptionKind::distance,
       .label = "Shortest side branch",
       .help = "Keep just the side branches that reach D or more beyond the circle at their "
               "junction, instead of judging them by the local width."},
      {.name = "min-hole",
       .kind = OptionKind::distance,
       .label = "Smallest hole",
       .help = "Ignore holes that are less than D wide and high; a line may cross them. 0 keeps a "
               "loop round every hole. By default, a speck under a tenth of the local width gets "
               "no loop, and the line passes beside it."},
      {.name = "branches",
       .label = "A row for each branch",
       .help = "Give a row for each branch, with its own widths and the numbers of its nodes, "
               "ready for routing."},
      {.name = "start",
       .kind = OptionKind::dataset,
       .label = "Start points",
       .help = "Points that the lines run from, such as springs. Each must lie in its polygon, or "
               "within half the local width of it.",
       .geometry = GeometryKind::points},
      {.name = "end",
       .kind = OptionKind::dataset,
       .label = "End points",
       .help = "Points that the lines run to, such as outlets. With -main, the path runs from a "
               "start to an end; otherwise every branch is directed towards its end.",
       .geometry = GeometryKind::points},
      {.name = "transects",
       .kind = OptionKind::distance,
       .label = "Spacing of cross-sections",
       .help = "Add a layer NAME_transects with a cross-section every D along each branch, from "
               "the left bank to the right.",
       .is_positive = true},
      {.name = "measures",
       .label = "Radius as M",
       .help = "Give each point half the width there as M."},
      {.name = "simplify",
       .kind = OptionKind::distance,
       .label = "Simplify by",
       .help = "Use fewer points, moving no line by more than D. The lines stay inside, and their "
               "nodes and widths stay as they are."},
      {.name = "banks",
       .label = "The source is two banks",
       .help = "The source is two lines in place of a polygon. The one line between them runs the "
               "way the first does.",
       .geometry = GeometryKind::lines}};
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
                   "island but a speck keeps its loop. Through roads stay straight. Ends run on to "
                   "the middle of the polygon's end.\n\n"
                   "Each row holds the lines of one feature, from junction to junction. An invalid "
                   "polygon "
                   "is repaired first.",
           .examples = {{"The centre lines of each river", "lines.gpkg rivers.gpkg"},
                        {"One smooth line for each lake's label",
                         "labels.gpkg lakes.shp -main -smooth"},
                        {"Connected lines for a river that is cut into sheets",
                         "lines.gpkg sheets.gpkg -dissolve"},
                        {"A river network that flows to its outlet, with cross-sections",
                         "network.gpkg river.gpkg -branches -end outlet.gpkg -transects 100m"}},
           .source = GeometryKind::polygons,
           .output_geometry = GeometryKind::lines,
           .options = centerline_options(),
           .fields = centerline_field_help()},
      .parse = parse_centerline,
      .layers = centerline_layers,
      .write = write_centerline};
}

}  // namespace svd::detail
