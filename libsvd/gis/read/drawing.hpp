// What a DXF drawing needs beyond GDAL's reading of it.
#pragma once

#include <string>

#include "gis/ogr/opened_source.hpp"

namespace svd::detail {

// Why an entity is no part of the map; empty if it is.
std::string reason_to_skip_entity(const OGRFeature& entity);

// GDAL samples arcs itself. With this as OGR_ARC_MAX_GAP, it keeps within the tolerance...
double longest_arc_chord(double tolerance);

// ...but for the last 4 degrees of a whole circle or ellipse, which this samples.
void finish_whole_arc(const OGRFeature& entity, Shape& shape, double tolerance);

}  // namespace svd::detail
