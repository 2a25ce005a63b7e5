// The roads of an OpenStreetMap file as a layer like GDAL's `lines`, so that filters work on it.
#pragma once

#include "gis/ogr/opened_source.hpp"

namespace svd::detail {

// For options with ReadOptions::osm_roads. Sets the source's rules. Null, with a warning, if the
// file must be left to GDAL's driver.
DatasetPtr open_osm_roads(const std::string& path, const SourceOptions& options,
                          OpenedSource& source);

}  // namespace svd::detail
