// The work of the operation `cells`, for others that give the same. They need the options -maxdist
// and -clip, and may have -by.
#pragma once

#include <vector>

#include "gis/distance.hpp"
#include "gis/sink.hpp"

namespace svd::detail {

class Job;

// How each cell is parted into rows.
struct CellParting {
  std::vector<Distance> breaks{};  // In any order.
  bool has_sides = false;
};

std::vector<LayerSpec> cell_layers(Job& job, const CellParting& parting = {});
void write_cells(Job& job, const CellParting& parting = {});

}  // namespace svd::detail
