// The M or Z values of a feature. They follow the fields in its record, so they go wherever that
// goes, into a tile's working files too.
#pragma once

#include <array>

#include "job/feature_set.hpp"

namespace svd::detail {

// For Source, before the shape is moved.
void pack_ordinates(Feature& feature, std::size_t field_count);

// At the two ends of a segment of a source that was read with them. NaN where there is none.
std::array<double, 2> ordinates_of(const FeatureSet& features, std::size_t field_count,
                                   std::size_t segment);

}  // namespace svd::detail
