#include "gis/read/osm_roads.hpp"

#include <ogrsf_frmts.h>

#include "base/text.hpp"
#include "gis/ogr/ogr_crs.hpp"
#include "gis/read/osm/osm_file.hpp"
#include "gis/read/osm_tags.hpp"

namespace svd::detail {
namespace {

void append_quoted(std::string& text, const std::string& word) {
  text += '"';
  for (const char letter : word) {
    if (letter == '"' || letter == '\\') text += '\\';
    text += letter;
  }
  text += '"';
}

OGRGeometry* new_geometry(const std::vector<Polyline>& lines) {
  const auto new_line = [](const Polyline& points) {
    auto* line = new OGRLineString;
    line->setNumPoints(static_cast<int>(points.size()), FALSE);
    for (int i = 0; const Point point : points) line->setPoint(i++, point.x, point.y);
    return line;
  };
  if (lines.size() == 1) return new_line(lines.front());
  auto* all = new OGRMultiLineString;
  for (const Polyline& line : lines) all->addGeometryDirectly(new_line(line));
  return all;
}

// A way's feature has its id, as in GDAL's driver. Relations, and an editor's negative ids, follow.
void write_ways(std::vector<OsmWay>& ways, const std::vector<std::string>& columns,
                OGRLayer& layer) {
  std::int64_t last_fid = 0;
  for (const OsmWay& way : ways) last_fid = std::max(last_fid, way.is_relation ? 0 : way.id);
  OGRFeature feature(layer.GetLayerDefn());
  const int other_field = feature.GetFieldCount() - 1;
  std::string others;
  for (OsmWay& stored : ways) {
    const OsmWay way = std::move(stored);
    for (int field = 0; field <= other_field; ++field) feature.UnsetField(field);
    feature.SetFID(way.is_relation || way.id < 0 ? ++last_fid : way.id);
    feature.SetField(0, std::to_string(way.id).c_str());
    others.clear();
    for (const auto& [key, value] : way.tags) {
      if (const auto column = std::ranges::find(columns, key); column != columns.end()) {
        feature.SetField(1 + static_cast<int>(column - columns.begin()), value.c_str());
        continue;
      }
      if (!others.empty()) others += ',';
      append_quoted(others, key);
      others += "=>";
      append_quoted(others, value);
    }
    if (!others.empty()) feature.SetField(other_field, others.c_str());
    feature.SetGeometryDirectly(new_geometry(way.lines));
    if (layer.SetFeature(&feature) != OGRERR_NONE)
      throw Error("GDAL cannot hold way " + std::to_string(way.id));
  }
}

}  // namespace

DatasetPtr open_osm_roads(const std::string& path, const SourceOptions& options,
                          OpenedSource& source) {
  const OsmRoadRequest& request = options.read.osm_roads.value();
  std::optional<OsmRoads> roads = read_osm_roads(path, request.way_keys);
  if (!roads) {
    source.warnings.push_back(
        "this libsvd was built without libosmium, so the gates, turn restrictions and squares of " +
        source.name + " are not read");
    return nullptr;
  }
  std::vector<std::string> columns{"name", "highway"};
  for (const std::string& tag : named_tags(options, request.columns)) {
    if (std::ranges::none_of(
            columns, [&](const std::string& known) { return equals_ignoring_case(known, tag); }))
      columns.push_back(tag);
  }
  DatasetPtr dataset = create_memory_dataset();
  OGRSpatialReference crs(*to_ogr(wgs84()));
  OGRLayer& layer = *dataset->CreateLayer("lines", &crs, wkbUnknown);  // Which copies it.
  const auto add_field = [&](const std::string& name) {
    OGRFieldDefn field(name.c_str(), OFTString);
    layer.CreateField(&field);
  };
  add_field("osm_id");
  std::ranges::for_each(columns, add_field);
  add_field("other_tags");
  write_ways(roads->ways, columns, layer);
  source.osm_rules = std::move(roads->rules);
  return dataset;
}

}  // namespace svd::detail
