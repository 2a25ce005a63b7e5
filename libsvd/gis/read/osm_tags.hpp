// Lets -where, -select and the operations name any OpenStreetMap tag. GDAL makes fields of only a
// few tags, and folds the rest into `other_tags`.
#pragma once

#include <string>

#include "gis/ogr/opened_source.hpp"

namespace svd::detail {

// GDAL's osmconf.ini, with a field for every tag that the options name. Empty if they name none.
std::string osm_configuration(const SourceOptions& options);

}  // namespace svd::detail
