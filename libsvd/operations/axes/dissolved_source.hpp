// The polygons of a source, joined where they touch.
#pragma once

#include <optional>
#include <vector>

#include "operations/axes/polygon_work.hpp"
#include "shapes/axis_network/dissolving.hpp"

namespace svd::detail {

// Every polygon of the source. Any of them may touch any other, so they cannot be streamed.
struct DissolvedSource {
  std::vector<Feature> features;       // Without their shapes, in rising order of id.
  std::vector<std::size_t> row_order;  // The features in the order of the source.
  MultiPolygon polygons;
  std::vector<std::size_t> owners;  // The feature of each polygon.
  std::vector<axes::Dissolved> areas;
};

DissolvedSource read_dissolved(PolygonSource& source, const ProjectionChooser& projections,
                               bool is_lon_lat, const std::optional<Distance>& gap,
                               const Progress& progress);

}  // namespace svd::detail
