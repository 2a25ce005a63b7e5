// Plain coordinates to and from OGR geometries.
#pragma once

#include <memory>
#include <string>

#include "job/records/feature_reader.hpp"
#include "shapes/polygon/arcs.hpp"
#include "shapes/polygon/row_geometry.hpp"

class OGRGeometry;

namespace svd::detail {

// Adds a geometry of any type to a shape.
void add_to_shape(Shape& shape, const OGRGeometry& geometry, const ArcSampling& sampling);

// The M or Z values of a geometry, as Feature::ordinates holds them.
std::vector<VertexValue> vertex_values(const OGRGeometry& geometry, Ordinate ordinate);

// Null for a null geometry. With `as_multi`, a Line becomes a multi-line.
std::unique_ptr<OGRGeometry> to_ogr(const RowGeometry& geometry, bool as_multi, bool has_measures);

// With every bit of each coordinate, which OGR's own WKT does not keep.
std::string to_wkt(const RowGeometry& geometry, bool has_measures);

}  // namespace svd::detail
