// How the cells of whole features, or of groups of them, are asked of a Coverage.
#pragma once

#include <optional>

#include "shapes/boundaries/region.hpp"
#include "shapes/coverage/coverage.hpp"
#include "shapes/features/segment_set.hpp"
#include "shapes/polygon/arcs.hpp"

namespace svd::detail {

// A group has one label. With sides it has three in a row: left, right, and neither.
struct CellLabels {
  bool has_sides = false;

  [[nodiscard]] Label per_group() const { return has_sides ? 3 : 1; }
  [[nodiscard]] std::optional<Side> side_of(Label label) const;

  // The labels on either side of a part's segments.
  [[nodiscard]] Stretch of_part(const SegmentSet& features, const Part& part, Label group) const;

  // Of every segment, given the group of each feature.
  [[nodiscard]] Labelling of_all(const SegmentSet& features, std::span<const Label> groups) const;
};

std::vector<PolygonInputs> polygon_inputs(const SegmentSet& features);

// What cells fill when nothing else bounds them: the bounds, grown on every side by 5% of their
// longer side, or by 1 if they are a single point.
Box default_extent(const Box& bounds);

struct CoverageLimits {
  // With no clip and no finite greatest distance, the region is the default extent of `bounds`.
  CoverageLimits(double max_distance, double tolerance, const std::optional<MultiPolygon>& clip,
                 const Box& bounds);

  // For features with arcs, whose chords have used a share of the tolerance.
  void leave_room_for_chords() { options.tolerance *= 1 - chord_share; }

  CoverageOptions options;
  std::unique_ptr<Region> region;                    // What options.region points to,
  std::shared_ptr<const coverage::Surface> surface;  // and options.surface.
};

}  // namespace svd::detail
