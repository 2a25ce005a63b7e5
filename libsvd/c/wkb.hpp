// Reads well-known binary (WKB), for the hosts that have no GDAL. GEOS reads no curves before 3.13.
#pragma once

#include <string>
#include <string_view>

#include "job/records/feature_reader.hpp"
#include "shapes/polygon/arcs.hpp"

namespace svd::detail {

// Takes ISO or extended WKB of any type and byte order.
// Throws InputError, with a message that can follow "is", if the bytes are not exactly one
// geometry.
Shape shape_of_wkb(std::string_view wkb, const ArcSampling& sampling);

// Of its lines' vertices and then its rings', without the middles of arcs. Empty if it has none.
std::vector<VertexValue> vertex_values_of_wkb(std::string_view wkb, Ordinate ordinate);

}  // namespace svd::detail
