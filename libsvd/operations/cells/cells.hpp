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
  [[nodiscard]] CoverageLimits limits(Job& job, const WorkingProjection& projection,
                                      const Box& bounds, const Regions* loaded = nullptr) const;

  // Takes a group's polygons from among `areas`. Each row begins as `start`.
  void add_rows(std::span<Area> areas, std::size_t group, const Row& start,
                const WorkingProjection& projection, const CoverageOptions& options,
                std::vector<Row>& rows, std::span<const std::int64_t> within_fids = {}) const;
};

// Of all the sites at once. `regions` may be null, and is used up.
void write_cells(Job& job, const CellsOptions& options, const Sites& sites, CoverageOptions limits,
                 Regions* regions, RowWriter& writer, const Stages& stage);

}  // namespace svd::detail
