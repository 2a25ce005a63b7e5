#include "gis/read/osm_roads.hpp"

#include <ogrsf_frmts.h>

#include <cstring>

#include "base/text.hpp"
#include "gis/ogr/gdal_versions.hpp"
#include "gis/ogr/ogr_crs.hpp"
#include "gis/read/osm/osm_file.hpp"
#include "gis/read/osm_tags.hpp"

namespace svd::detail {
namespace {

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

// It makes each feature when it is asked for. A layer in memory would hold them all, and copy each.
class WayLayer final : public OGRLayer {
 public:
  WayLayer(std::vector<OsmWay> ways, std::vector<std::string> columns)
      : ways_(std::move(ways)),
        columns_(std::move(columns)),
        definition_(new OGRFeatureDefn("lines"), [](OGRFeatureDefn* own) { own->Release(); }) {
    definition_->Reference();
    SetDescription(definition_->GetName());
    OGRSpatialReference* crs = to_ogr(wgs84())->Clone();
    definition_->GetGeomFieldDefn(0)->SetSpatialRef(crs);
    crs->Release();
    const auto add_field = [&](const std::string& name) {
      OGRFieldDefn field(name.c_str(), OFTString);
      definition_->AddFieldDefn(&field);
    };
    add_field("osm_id");
    std::ranges::for_each(columns_, add_field);
    add_field("other_tags");
    number_ways();
  }

  SVD_CONST_FROM_GDAL_3_12 OGRFeatureDefn* GetLayerDefn() SVD_CONST_FROM_GDAL_3_12 override {
    return definition_.get();
  }
  int TestCapability(const char* name) SVD_CONST_FROM_GDAL_3_12 override {
    return EQUAL(name, OLCStringsAsUTF8) || (EQUAL(name, OLCFastFeatureCount) && !is_filtered());
  }
  GIntBig GetFeatureCount(int force) override {
    return is_filtered() ? OGRLayer::GetFeatureCount(force) : std::ssize(rows_);
  }
  void ResetReading() override { next_ = 0; }

  OGRFeature* GetNextFeature() override {
    while (next_ < rows_.size()) {
      OGRFeatureUniquePtr feature = feature_of(rows_[next_++]);
      if ((m_poFilterGeom == nullptr || FilterGeometry(feature->GetGeometryRef())) &&
          (m_poAttrQuery == nullptr || m_poAttrQuery->Evaluate(feature.get()) != 0))
        return feature.release();
    }
    return nullptr;
  }

  OGRFeature* GetFeature(GIntBig fid) override {
    const auto found = std::ranges::equal_range(rows_, fid, {}, &Entry::fid);
    return found.empty() ? nullptr : feature_of(found.front()).release();
  }

 private:
  struct Entry {
    std::int64_t fid = 0;
    const OsmWay* way = nullptr;
  };

  [[nodiscard]] bool is_filtered() const {
    return m_poFilterGeom != nullptr || m_poAttrQuery != nullptr;
  }

  // A way's feature has its id, as in GDAL's driver. Relations, and an editor's negative ids,
  // follow. Of a way that comes twice, as in files that were joined, the last counts.
  void number_ways() {
    std::int64_t last_fid = 0;
    for (const OsmWay& way : ways_) last_fid = std::max(last_fid, way.is_relation ? 0 : way.id);
    for (const OsmWay& way : ways_)
      rows_.push_back({way.is_relation || way.id < 0 ? ++last_fid : way.id, &way});
    std::ranges::reverse(rows_);
    std::ranges::stable_sort(rows_, {}, &Entry::fid);
    rows_.erase(std::ranges::unique(rows_, {}, &Entry::fid).begin(), rows_.end());
  }

  OGRFeatureUniquePtr feature_of(const Entry& row) {
    OGRFeatureUniquePtr feature(OGRFeature::CreateFeature(definition_.get()));
    feature->SetFID(row.fid);
    feature->SetField(0, std::to_string(row.way->id).c_str());
    others_.clear();
    for (std::size_t at = 0; at < row.way->tags.size();) {
      const std::string_view key = &row.way->tags[at];
      const char* value = &row.way->tags[at += key.size() + 1];
      at += std::strlen(value) + 1;
      if (const auto column = std::ranges::find(columns_, key); column != columns_.end()) {
        feature->SetField(1 + static_cast<int>(column - columns_.begin()), value);
        continue;
      }
      if (!others_.empty()) others_ += ',';
      others_.append("\"").append(backslashed(key, "\"\\")).append("\"=>\"");
      others_.append(backslashed(value, "\"\\")).append("\"");
    }
    if (!others_.empty()) feature->SetField(feature->GetFieldCount() - 1, others_.c_str());
    OGRGeometry* geometry = new_geometry(row.way->lines);
    geometry->assignSpatialReference(definition_->GetGeomFieldDefn(0)->GetSpatialRef());
    feature->SetGeometryDirectly(geometry);
    return feature;
  }

  std::vector<OsmWay> ways_;
  std::vector<std::string> columns_;
  std::shared_ptr<OGRFeatureDefn> definition_;
  std::vector<Entry> rows_;  // By id.
  std::size_t next_ = 0;
  std::string others_;
};

class WayDataset final : public GDALDataset {
 public:
  WayDataset(std::vector<OsmWay> ways, std::vector<std::string> columns)
      : layer_(std::move(ways), std::move(columns)) {}

  int GetLayerCount() SVD_CONST_FROM_GDAL_3_12 override { return 1; }
  SVD_CONST_FROM_GDAL_3_12 OGRLayer* GetLayer(int index) SVD_CONST_FROM_GDAL_3_12 override {
    return index == 0 ? &layer_ : nullptr;
  }

 private:
  WayLayer layer_;
};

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
  source.osm_rules = std::move(roads->rules);
  return DatasetPtr(new WayDataset(std::move(roads->ways), std::move(columns)));
}

}  // namespace svd::detail
