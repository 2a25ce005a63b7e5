#include "shapes/centerline/centerline.hpp"

#include <utility>

#include "base/parallel.hpp"
#include "shapes/axis_network/main_line.hpp"
#include "shapes/axis_network/pins.hpp"
#include "shapes/axis_network/simplify.hpp"
#include "shapes/axis_network/transects.hpp"
#include "shapes/centerline/bays.hpp"
#include "shapes/centerline/ends.hpp"
#include "shapes/centerline/hairlines.hpp"
#include "shapes/centerline/junctions.hpp"
#include "shapes/centerline/pixels.hpp"
#include "shapes/centerline/smoothing.hpp"
#include "shapes/centerline/specks.hpp"
#include "shapes/centerline/straighten.hpp"
#include "shapes/medial_axis/boundary_index.hpp"
#include "shapes/medial_axis/branch_crossings.hpp"
#include "shapes/medial_axis/curved_outline.hpp"
#include "shapes/medial_axis/medial_axis.hpp"
#include "shapes/medial_axis/pruning.hpp"
#include "shapes/polygon/arcs.hpp"

namespace svd::detail::axes {
namespace {

// Gives every branch a new path, except where that would cross another.
template <typename Redraw>
void redraw_branches(Axis& axis, const Redraw& redraw) {
  const Axis before = axis;
  constexpr std::size_t grain = 128;
  const auto redraw_run = [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i) redraw(axis.branches[i].path);
  };
  run_in_chunks(axis.branches.size(), 0, redraw_run, grain);
  undo_crossings(axis, before);
}

// From a medial axis without spurs to the lines that a map would show.
Axis drawn_for_a_map(const Axis& untrimmed, const BoundaryIndex& boundary, bool is_extended,
                     double pixel) {
  Axis axis = untrimmed;
  trim_ends(axis);
  if (axis.is_one_point()) {
    Path& path = axis.branches[0].path;
    path = line_through(path[0], boundary, is_extended);
    // In a polygon a few doubles wide, there may be no other point to run to.
    return path.size() > 1 ? merged(axis) : untrimmed;
  }
  if (!is_extended) return axis;
  if (pixel > 0) {
    trim_pixel_ends(axis, pixel);
    redraw_branches(axis, [&](Path& path) {
      path = without_steps(path, boundary, axis.is_lone_loop(), pixel);
    });
  }
  extend_ends(axis, boundary, pixel);
  undo_crossings(axis, untrimmed);
  axis = with_straight_junctions(axis, boundary);
  redraw_branches(axis, [&](Path& path) {
    if (pixel > 0) {
      path = without_steps(path, boundary, axis.is_lone_loop(), pixel);
    } else {
      if (axis.is_lone_loop()) move_seam(path);
      pass_bays(path, boundary);
      straighten(path, boundary);
    }
  });
  return axis;
}

Axis axis_within(const Outline& outline, std::span<const Chord> chords, const Polyline& bends,
                 double tolerance, const DiagramMaker& make_diagram) {
  if (chords.empty())
    return without_ends_at(medial_axis(make_diagram(outline.segments()), tolerance), bends);
  // A width is off by twice what the chords stray, and up to four times what the axis does.
  const double share = tolerance * (1 - 2 * chord_share) / 4;
  Axis axis = medial_axis(make_diagram(outline.segments()), share, share > 0 ? share : infinity);
  return true_axis(std::move(axis), outline, chords, bends, tolerance);
}

// The lines within a boundary that has neither hairlines nor specks.
Centerlines lines_within(const BoundaryIndex& boundary, const CenterlineOptions& options,
                         const DiagramMaker& make_diagram) {
  Centerlines lines{
      axis_within(boundary.outline(), options.chords, {}, options.tolerance, make_diagram)};
  Axis& axis = lines.axis;
  if (axis.is_one_point()) {
    // The next steps need a line. They cut this one back to the centre, as they do a square's axis.
    const Circle disc = axis.branches[0].path[0];
    const Point half{disc.radius / 2, 0};
    axis = {2, {{{0, 1}, {{disc.center - half, half.x}, disc, {disc.center + half, half.x}}}}};
  }
  SpurRules rules{options.prune, pixel_size(boundary.outline()), options.is_main_only};
  const auto add_pins = [&](const std::vector<Point>& points) {
    for (const Point point : points) {
      const std::optional<Point> pin = pin_inside(point, axis, boundary);
      lines.is_pinned.push_back(pin.has_value());
      if (pin) rules.pins.push_back(*pin);
    }
  };
  add_pins(options.starts);
  const std::size_t start_count = rules.pins.size();
  add_pins(options.ends);
  if (axis.branches.empty()) return lines;

  const Axis whole = rules.pins.empty() ? Axis() : axis;
  axis = drawn_for_a_map(without_spurs(std::move(axis), rules), boundary, options.is_extended,
                         rules.pixel);
  const std::vector<Node> pinned = attach_pins(axis, rules.pins, whole, boundary);
  const std::span<const Node> starts = std::span(pinned).first(start_count);
  const std::span<const Node> ends = std::span(pinned).subspan(start_count);
  if (options.is_main_only) {
    MainLine line = main_line(axis, starts, ends);
    axis = std::move(line.axis);
    lines.is_approximate = line.is_approximate;
  } else if (!pinned.empty()) {
    direct_branches(axis, starts, ends);
  }

  if (options.is_smooth) {
    const bool is_free_loop = axis.is_lone_loop() && pinned.empty();
    redraw_branches(axis, [&](Path& path) { path = smoothed(path, boundary, is_free_loop); });
  } else {
    constexpr double straight = 1e-6;  // Of the radius: points that add nothing but rounding.
    for (Branch& branch : axis.branches) branch.path = simplified(branch.path, straight);
  }
  return lines;
}

}  // namespace

Axis medial_axis_of(const Polygon& polygon, const MedialAxisOptions& options,
                    const DiagramMaker& make_diagram, const Polyline& bends) {
  Axis axis = axis_within(Outline(polygon), options.chords, bends, options.tolerance, make_diagram);
  if (options.prune && !axis.is_one_point()) axis = pruned(std::move(axis), *options.prune);
  return axis;
}

Centerlines centerline_of(Polygon polygon, const CenterlineOptions& options,
                          const DiagramMaker& make_diagram) {
  std::erase_if(polygon.holes, [&](const Ring& hole) {
    const Box box = box_around(hole);
    return std::max(box.width(), box.height()) < options.min_hole.value_or(0);
  });
  BoundaryIndex boundary{Outline(polygon)};
  if (const auto mended = without_hairlines(boundary, options.min_hole.has_value())) {
    boundary = BoundaryIndex(Outline(*mended));
  }

  Centerlines lines;
  std::optional<BoundaryIndex> open_water;
  std::vector<Speck> specks = options.min_hole ? std::vector<Speck>() : specks_of(boundary);
  // A speck that no line can pass is an island after all.
  do {
    open_water.reset();
    if (!specks.empty()) open_water.emplace(without_specks(boundary.outline(), specks));
    lines = lines_within(open_water ? *open_water : boundary, options, make_diagram);
  } while (!specks.empty() && !pass_specks(lines.axis, specks, boundary));

  if (options.simplify > 0) {
    lines.detailed = std::move(lines.axis);
    lines.axis = with_fewer_points(lines.detailed, boundary, options.simplify);
  }
  if (options.transect_spacing > 0) {
    lines.transects =
        transects_of(lines.axis, open_water ? *open_water : boundary, options.transect_spacing);
  }
  return lines;
}

}  // namespace svd::detail::axes
