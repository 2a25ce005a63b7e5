// What travel needs of an OpenStreetMap file, beyond the lines that any reader gives.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "svd/geometry.hpp"

namespace svd::detail {

using OsmTags = std::vector<std::pair<std::string, std::string>>;

// Asks for the ways that may be roads, closed ones too, and for their OsmRules.
struct OsmRoadRequest {
  std::vector<std::string> way_keys;  // A way has a tag with one of these keys.
  std::vector<std::string> columns;   // Tags that get a field. The rest go into `other_tags`.
};

struct OsmBarrier {
  Point point;
  OsmTags tags;
};

// A turn restriction at a node, between two ways that are known by their `osm_id`.
struct OsmRestriction {
  std::int64_t from = 0;
  Point via;
  std::int64_t to = 0;
  OsmTags tags;
};

// Points are in the CRS of the ways.
struct OsmRules {
  std::vector<OsmBarrier> barriers;
  std::vector<OsmRestriction> restrictions;
};

}  // namespace svd::detail
