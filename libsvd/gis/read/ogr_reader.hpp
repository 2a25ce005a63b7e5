// The one reader: features from anything GDAL reads, from a site list, or from a caller's layer.
#pragma once

#include "gis/ogr/opened_source.hpp"
#include "job/source.hpp"

namespace svd::detail {

// Throws InputError for data that cannot be read, UsageError for a wrong option. A layer has no CRS
// if it declares lon/lat and its numbers cannot be that.
std::unique_ptr<FeatureReader> open_ogr_reader(const SourceOptions& options,
                                               Diagnostics& diagnostics);

inline Source open_ogr_source(const SourceOptions& options, Diagnostics& diagnostics) {
  return {open_ogr_reader(options, diagnostics), options.read, diagnostics};
}

}  // namespace svd::detail
