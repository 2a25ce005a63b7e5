// What the operation `cells` shares with its tiles.
#pragma once

#include "job/records/sink.hpp"
#include "operations/cells/region_options.hpp"

namespace svd::detail {

struct CellsOptions {
  AreaOptions area;
  std::vector<Distance> breaks{};  // In any order.
  CellLabels labels{};
  RegionOptions regions{};

  // With the breaks that lie within the greatest distance.
  [[nodiscard]] CoverageLimits limits(Source* clip, const WorkingProjection& projection,
                                      const Box& bounds) const;

  // Takes a group's polygons from among `areas`. Each row begins as `start`.
  void add_rows(std::span<Area> areas, std::size_t group, const Row& start,
                const CoverageOptions& options, std::vector<Row>& rows,
                std::span<const std::int64_t> within_fids = {}) const;
};

}  // namespace svd::detail
