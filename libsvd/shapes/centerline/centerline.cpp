#include "shapes/centerline/centerline.hpp"

#include <utility>

#include "shapes/axis_network/main_line.hpp"
#include "shapes/centerline/ends.hpp"
#include "shapes/centerline/junctions.hpp"
#include "shapes/centerline/smoothing.hpp"
#include "shapes/centerline/straighten.hpp"
#include "shapes/medial_axis/boundary_index.hpp"
#include "shapes/medial_axis/branch_crossings.hpp"
#include "shapes/medial_axis/medial_axis.hpp"
#include "shapes/medial_axis/pruning.hpp"

namespace svd::detail::axes {

Axis medial_axis_of(const Polygon& polygon, const MedialAxisOptions& options,
                    const DiagramMaker& make_diagram) {
  Axis axis = medial_axis(make_diagram(Outline(polygon).segments()), options.tolerance);
  if (options.prune) axis = pruned(std::move(axis), *options.prune);
  return axis;
}

Axis centerline_of(Polygon polygon, const CenterlineOptions& options,
                   const DiagramMaker& make_diagram) {
  std::erase_if(polygon.holes, [&](const Ring& hole) {
    const Box box = box_around(hole);
    return std::max(box.width(), box.height()) < options.min_hole;
  });
  const Outline outline(polygon);
  Axis axis = medial_axis(make_diagram(outline.segments()), options.tolerance);
  const BoundaryIndex boundary(outline);
  const Axis untrimmed = without_spurs(std::move(axis), options.prune, options.is_main_only);
  axis = untrimmed;
  trim_ends(axis);
  if (axis.branches.size() == 1 && axis.branches[0].path.size() == 1) {
    Path& path = axis.branches[0].path;
    path = line_through(path[0], boundary, options.is_extended);
    // In a polygon a few doubles wide, there may be no other point to run to.
    axis = path.size() > 1 ? merged(axis) : untrimmed;
  } else if (options.is_extended) {
    extend_ends(axis, boundary);
    undo_crossings(axis, untrimmed);
    const Axis swerving = with_straight_junctions(axis, boundary);
    axis = swerving;
    for (Branch& branch : axis.branches) straighten(branch.path, boundary, axis.is_lone_loop());
    undo_crossings(axis, swerving);
  }
  if (options.is_main_only) axis = main_line(axis);

  if (options.is_smooth) {
    const Axis rough = axis;
    for (Branch& branch : axis.branches) {
      branch.path = smoothed(branch.path, boundary, axis.is_lone_loop());
    }
    undo_crossings(axis, rough);
  } else {
    constexpr double straight = 1e-6;  // Of the radius: points that add nothing but rounding.
    for (Branch& branch : axis.branches) branch.path = simplified(branch.path, straight);
  }

  return axis;
}

}  // namespace svd::detail::axes
