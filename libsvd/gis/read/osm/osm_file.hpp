// Reads the roads of an OpenStreetMap file with libosmium. GDAL's driver gives no barriers on
// their ways and no turn restrictions, and takes closed ways such as squares for polygons.
#pragma once

#include <optional>

#include "job/records/osm_roads.hpp"
#include "svd/polygon.hpp"

namespace svd::detail {

struct OsmWay {
  std::int64_t id = 0;
  bool is_relation = false;       // It is a multipolygon, and has the tag area=yes.
  std::string tags{};             // Keys and values in turn, each ended by a zero byte.
  std::vector<Polyline> lines{};  // In lon/lat. An extract's edge may have cut it in several.
};

struct OsmRoads {
  std::vector<OsmWay> ways;
  OsmRules rules;
};

// PBF or XML, at any path that GDAL can read. Nothing if libsvd was built without libosmium.
// Throws InputError.
std::optional<OsmRoads> read_osm_roads(const std::string& path,
                                       const std::vector<std::string>& way_keys);

}  // namespace svd::detail
