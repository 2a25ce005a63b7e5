// The work of the operation `cells`, for others that give the same. They need the options -maxdist
// and -clip, and may have -by.
#pragma once

#include <vector>

#include "gis/distance.hpp"
#include "gis/feature_set.hpp"
#include "gis/sink.hpp"
#include "shapes/ground.hpp"

namespace svd::detail {

class Job;

// How each cell is parted into rows.
struct CellParting {
  std::vector<Distance> breaks{};  // In any order.
  bool has_sides = false;

  [[nodiscard]] Label labels_per_group() const;

  // The labels on either side of a part's segments.
  [[nodiscard]] Stretch claim(const FeatureSet& features, const Part& part, Label group) const;

  // Takes a group's polygons from among `areas`. Each row begins as `start`.
  void add_rows(std::span<Area> areas, std::size_t group, const Row& start,
                const GroundOptions& options, std::vector<Row>& rows) const;
};

CellParting cell_parting(const Job& job);  // From -breaks and -sides.

// Rising, and in the plane's units.
std::vector<double> breaks_within(const CellParting& parting, const Plane& plane, double limit);

std::vector<LayerSpec> cell_layers(Job& job, const CellParting& parting = {});
void write_cells(Job& job, const CellParting& parting = {});

}  // namespace svd::detail
