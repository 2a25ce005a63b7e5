// The medial axis (skeleton) and the centre lines of a polygon, as a graph. Link svd::shapes.
//
// Every point of a line is the centre of a circle that fits inside the polygon, so twice its radius
// is the polygon's width there.
//
// Guarantees
//  - Branches meet only at nodes, at identical coordinates, and stay inside the polygon.
//  - The result does not depend on where a ring starts, or which way it runs.
//  - An invalid polygon is repaired first. One with no area gives an empty graph.
//  - The lines are those of `ogrsvd medial-axis` and `ogrsvd centerline`.
//
//   const svd::Polygon river{.shell = {{0, 0}, {100, 0}, {100, 10}, {0, 10}, {0, 0}}};
//   for (const svd::AxisBranch& branch : svd::centerline(river).branches) {
//     for (const svd::Circle& circle : branch.path) draw(circle.center, 2 * circle.radius);
//   }
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "svd/edge.hpp"
#include "svd/error.hpp"
#include "svd/polygon.hpp"

namespace svd {

struct AxisBranch {
  std::uint32_t from_node = 0;  // Equal to `to_node` for a loop.
  std::uint32_t to_node = 0;
  Path path;  // From the one to the other.
};

struct AxisGraph {
  std::vector<Circle> nodes;  // The junctions and the ends.
  std::vector<AxisBranch> branches;
};

struct MedialAxisOptions {
  // Drops each branch that reaches less than this beyond the circle at its junction. Loops and
  // connections always stay. By default nothing is dropped.
  std::optional<double> prune{};

  // How far a chord may stray from a curve. 0 means a thousandth of the local radius.
  double tolerance = 0;

  int threads = 0;  // 0 means every core.
  Progress progress{};
};

struct CenterlineOptions {
  // As for a medial axis. By default, spurs are judged by the local width.
  std::optional<double> prune{};

  double min_hole = 0;        // Holes less wide and high than this are ignored, and may be crossed.
  bool is_extended = true;    // Lines run straight on at ends, junctions and bays.
  bool is_main_only = false;  // Gives only the one best path, as for a label.
  bool is_smooth = false;     // Smooths the lines on the scale of their local width.

  double tolerance = 0;  // These three as for a medial axis.
  int threads = 0;
  Progress progress{};
};

// Both throw InputError for a coordinate that is not finite or is past `max_coordinate`, and
// UsageError for a wrong option.

// It has a loop round every hole, and a branch into every convex corner.
[[nodiscard]] AxisGraph medial_axis(const Polygon& polygon, const MedialAxisOptions& options = {});

// The lines that a map would show: no spurs, and ends that run on to the polygon's end.
[[nodiscard]] AxisGraph centerline(const Polygon& polygon, const CenterlineOptions& options = {});

}  // namespace svd
