// A Crs to and from GDAL's.
#pragma once

#include "projection/crs.hpp"

class OGRSpatialReference;

namespace svd::detail {

// None for null, and for the placeholders that GeoPackage stores in place of none.
Crs crs_of(const OGRSpatialReference* reference);

// Whether the data that comes with it has y before x, as a GML file may if it is opened so.
bool has_swapped_axes(const OGRSpatialReference* reference);

// From anything that ogr2ogr takes. Throws UsageError, naming the option.
Crs parse_crs(const std::string& text, const std::string& option = {});
inline Crs wgs84() { return parse_crs("EPSG:4326"); }

// Null for none. Unlike the Crs, it is not safe to share between threads.
const OGRSpatialReference* to_ogr(const Crs& crs);

std::string to_wkt(const Crs& crs);  // Empty for none.

}  // namespace svd::detail
