// Site lists (`.cin`): one site a line, `p x y` or `s x1 y1 x2 y2`.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "gis/ogr/gdal_support.hpp"
#include "svd/geometry.hpp"

namespace svd::detail {

struct ListedSite {
  Segment segment;
  bool is_point = false;
};

// Blank lines and comments from `#` are skipped. Throws InputError, naming the line, for anything
// else that is not a site with legal coordinates.
std::vector<ListedSite> parse_site_list(std::string_view text);

// By its extension.
bool is_site_list(const std::string& path);

// A dataset in memory of one layer, named after the file, with ids from 0. Throws InputError.
DatasetPtr open_site_list(const std::string& path);

}  // namespace svd::detail
