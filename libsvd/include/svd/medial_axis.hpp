// The medial axis (skeleton) and the centre lines of a polygon, as a graph. Link svd::shapes.
//
// Every point of a line has a radius, which is half the polygon's width there. On a medial axis, it
// is that of the circle that just fits round the point.
//
// Guarantees
//  - Branches meet only at nodes, at identical coordinates, and stay inside the polygon. A centre
//    line may cross a hairline crack, and the holes under `min_hole`.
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

// A cross-section.
struct Transect {
  std::uint32_t branch = 0;
  double station = 0;  // The distance along that branch.
  Segment line{};      // From the left bank to the right.
};

struct AxisGraph {
  std::vector<Circle> nodes;  // The junctions and the ends.
  std::vector<AxisBranch> branches;
  std::vector<Transect> transects{};  // If they were asked for.
};

struct MedialAxisOptions {
  // Drops each branch that reaches less than this beyond the circle at its junction. Loops and
  // connections always stay. By default nothing is dropped.
  std::optional<double> prune{};

  // How far a chord may stray from a curve. 0 means a thousandth of the local radius.
  double tolerance = 0;

  int threads = 0;  // 0 means every core.
  Progress progress{};

  std::vector<Chord> chords{};  // Of the polygon's arcs: see <svd/arcs.hpp>.
};

struct CenterlineOptions {
  // As for a medial axis. By default, spurs are judged by the local width.
  std::optional<double> prune{};

  // Holes less wide and high than this are ignored, and may be crossed; 0 keeps every loop. By
  // default, a speck under a tenth of the local width gets no loop, and the line passes it.
  std::optional<double> min_hole{};

  bool is_extended = true;    // Lines run straight on at ends, junctions and bays.
  bool is_main_only = false;  // The one best path, for a label. Approximate past 2,000 loop nodes.
  bool is_smooth = false;     // Smooths the lines on the scale of their local width.

  // Points that lines run from and to. The main line runs between them; otherwise every branch is
  // directed towards its end. One that is outside by more than half the local width is ignored.
  std::vector<Point> starts{};
  std::vector<Point> ends{};

  double simplify = 0;          // How far a line may move so as to have fewer points.
  double transect_spacing = 0;  // Along each branch. 0 gives no transects.

  double tolerance = 0;  // These four as for a medial axis.
  int threads = 0;
  Progress progress{};
  std::vector<Chord> chords{};
};

// These throw InputError for a coordinate that is not finite or is past `max_coordinate`, and
// UsageError for a wrong option.

// It has a loop round every hole, and a branch into every convex corner. That of a disc is one
// node, with no branch.
[[nodiscard]] AxisGraph medial_axis(const Polygon& polygon, const MedialAxisOptions& options = {});

// The lines that a map would show: no spurs, and ends that run on to the polygon's end.
[[nodiscard]] AxisGraph centerline(const Polygon& polygon, const CenterlineOptions& options = {});

// The one line between two banks, in the direction of the first. They may be two rings. Throws
// InputError if they cross.
[[nodiscard]] AxisGraph centerline_between(const Polyline& first_bank, const Polyline& second_bank,
                                           CenterlineOptions options = {});

}  // namespace svd
