// The M or Z values of an OGR geometry, as Feature::ordinates holds them.
#pragma once

#include "job/records/feature_reader.hpp"

class OGRGeometry;

namespace svd::detail {

std::vector<VertexValue> vertex_values(const OGRGeometry& geometry, Ordinate ordinate);

}  // namespace svd::detail
