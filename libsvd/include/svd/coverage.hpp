// The Voronoi (Thiessen) polygons of points, lines and polygons, all at once. Link svd::shapes.
//
// Guarantees
//  - Every polygon is valid. Neighbours share their boundaries vertex for vertex, with no gap and
//    no overlap, so together they are a polygonal coverage.
//  - A polygon owns its inside. The wedge at a vertex that lines share is halved between them,
//    unless a point lies there and takes it whole. Any other tie goes to the lowest feature.
//  - The result is that of `ogrsvd cells` and `ogrsvd edges`, whatever the number of threads.
//
//   const std::vector<svd::Shape> roads{{.lines = {{{0, 0}, {90, 0}}}},
//                                       {.lines = {{{0, 40}, {90, 40}}}}};
//   for (const svd::Cell& cell : svd::voronoi_cells(roads, {.max_distance = 30, .breaks = {10}})) {
//     draw(cell.polygons, cell.label, cell.band);
//   }
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "svd/error.hpp"
#include "svd/polygon.hpp"

namespace svd {

// With neither a greatest distance nor a clip, cells fill the features' bounding box, grown on
// every side by 5% of its longer side.
struct CellOptions {
  // One for each feature; those with the same label share a cell. By default, each one's index.
  std::vector<std::uint32_t> labels{};

  double max_distance = std::numeric_limits<double>::infinity();
  std::vector<double> breaks{};  // Distances that split each cell into bands, in any order.
  bool has_sides = false;        // Splits the cell of a line into its left and right sides.

  std::optional<MultiPolygon> clip{};  // They may overlap, and may be invalid.

  // How far a chord may stray from a curved boundary. 0 means a thousandth of the local distance.
  double tolerance = 0;

  int threads = 0;  // 0 means every core.
  Progress progress{};
};

struct Cell {
  std::uint32_t label = 0;
  std::uint32_t band = 0;    // The number of breaks that it lies beyond.
  std::optional<Side> side;  // With `has_sides`, and only for lines.
  MultiPolygon polygons;     // Never empty.
};

// An unbroken line between the cells of two labels.
struct SharedBoundary {
  std::uint32_t left = 0;  // The lower of the two.
  std::uint32_t right = 0;
  Polyline points;
  double min_distance = 0;  // From the line to either.
  double max_distance = 0;
};

// Both throw InputError for a coordinate that is not finite or is past `max_coordinate`, and
// UsageError for a wrong option.

// By label, then side, then band. A label that owns no area has no entry.
[[nodiscard]] std::vector<Cell> voronoi_cells(std::span<const Shape> features,
                                              const CellOptions& options = {});

// By their labels. Breaks and sides are ignored.
[[nodiscard]] std::vector<SharedBoundary> voronoi_edges(std::span<const Shape> features,
                                                        const CellOptions& options = {});

}  // namespace svd
