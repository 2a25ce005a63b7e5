// What `cells` and `service-area` share beyond AreaOptions: -within, -obstacles and -fill-holes.
#pragma once

#include "job/job.hpp"
#include "operations/cells/area_options.hpp"
#include "shapes/regions/region_coverage.hpp"

namespace svd::detail {

std::vector<Option> region_options();

struct RegionOptions {
  RegionOptions() = default;
  explicit RegionOptions(const Arguments& given);

  [[nodiscard]] bool has_regions() const { return has_within || has_obstacles; }
  [[nodiscard]] double hole_area(
      const WorkingProjection& projection) const;  // 0 if none is filled.

  bool has_within = false;
  bool has_obstacles = false;
  double hole_size = 0;
  bool is_hole_size_metric = false;  // It is in square metres, not in the plane's units.
};

struct Regions {
  Partition partition;
  std::vector<std::int64_t> within_fids;
  Box box{};  // By Area::within.
};

// Reads -within, -obstacles and -clip. `bounds` are the source's, in the plane.
Regions load_regions(Job& job, const AreaOptions& options, const WorkingProjection& projection,
                     const Box& bounds);

// For many small diagrams, built side by side.
DiagramMaker region_diagram_maker(const Job& job, const Sites& sites);

void warn_of_empty_regions(Diagnostics& diagnostics, const RegionOptions& options);

}  // namespace svd::detail
