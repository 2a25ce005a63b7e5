// The M or Z values of a feature. They follow the fields in its record, so they go wherever that
// goes, into a tile's working files too.
#pragma once

#include <array>

#include "job/feature_set.hpp"

namespace svd::detail {

// From Feature::ordinates into the record, for each segment of the shape as it is; and back, so
// that the shape can gain vertices.
void pack_ordinates(Feature& feature, std::size_t field_count);
void unpack_ordinates(Feature& feature, std::size_t field_count);

// Makes Feature::ordinates those of every vertex that the shape will have in the plane.
void project_ordinates(Feature& feature, const WorkingProjection& projection);

// Moves the vertices that Feature::ordinates name.
void move_ordinates(Feature& feature, const std::function<void(std::span<Point>)>& move);

// At the two ends of a segment of a source that was read with them. NaN where there is none.
std::array<double, 2> ordinates_of(const FeatureSet& features, std::size_t field_count,
                                   std::size_t segment);

}  // namespace svd::detail
