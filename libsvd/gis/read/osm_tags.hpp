// Lets -where, -select and the operations name any OpenStreetMap tag. GDAL makes fields of only a
// few tags, and folds the rest into `other_tags`.
#pragma once

#include <string>

#include "gis/ogr/opened_source.hpp"

namespace svd::detail {

// Those of `fields`, and of the names in the options' filters and selection, that could be tags.
std::vector<std::string> named_tags(const SourceOptions& options,
                                    const std::vector<std::string>& fields);

// GDAL's osmconf.ini, with a field for every tag that the options name. Empty if they name none.
std::string osm_configuration(const SourceOptions& options);

}  // namespace svd::detail
