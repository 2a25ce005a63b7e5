// The vector datasets that the driver opens.
#pragma once

#include <string>

#include "gdal_driver/open_options.hpp"
#include "gis/ogr/gdal_support.hpp"

namespace svd::detail::driver {

// A layer for each operation that fits the source and the options. Throws if none does, or if an
// option is of no use to any that does.
DatasetPtr open_operations(const Settings& settings);

// A site list as it is. Throws InputError.
DatasetPtr open_sites(const std::string& path);

}  // namespace svd::detail::driver
