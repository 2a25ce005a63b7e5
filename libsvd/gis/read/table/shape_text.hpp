// A whole geometry in one cell: WKT, EWKT, hexadecimal WKB or EWKB, or GeoJSON.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

class OGRGeometry;

namespace svd::detail {

bool looks_like_wkt(std::string_view cell);
bool looks_like_wkb(std::string_view cell);
bool looks_like_geojson(std::string_view cell);

// The code of the CRS that the geometry names; empty if it names none.
std::string srid_in(std::string_view cell);

// Null if it cannot be read. Throws InputError for a number that is not finite.
std::unique_ptr<OGRGeometry> parse_shape(std::string_view cell, std::size_t line);

}  // namespace svd::detail
