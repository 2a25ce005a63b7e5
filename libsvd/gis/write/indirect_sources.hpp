// The datasets that are read on behalf of another.
#pragma once

#include <string>
#include <vector>

#include "gis/ogr/opened_source.hpp"

namespace svd::detail {

// Whether it is a VRT or an SVD: connection, which holds no data of its own.
bool is_indirect(const std::string& path);

// One step: the dataset that a caller's layer belongs to, the sources of a VRT's layers, the inputs
// of an SVD: connection, and the files that a statement joins.
std::vector<SourceOptions> sources_behind(const SourceOptions& dataset);

}  // namespace svd::detail
