#include "gis/read/feature_ids.hpp"

#include <algorithm>
#include <limits>
#include <tuple>
#include <unordered_set>

#include "base/text.hpp"
#include "svd/error.hpp"

namespace svd::detail {

bool may_repeat_ids(const std::string& driver) {
  constexpr std::string_view numbering[] = {"CIN",         "CSV", "DXF", "ESRI Shapefile",
                                            "FlatGeobuf",  "ODS", "OSM", "MapInfo File",
                                            "OpenFileGDB", "XLSX"};
  return std::ranges::count(numbering, driver) == 0;
}

void SeenIds::add(std::int64_t id) {
  if (!runs_.empty() && id > runs_.back().second && id - 1 == runs_.back().second) {
    runs_.back().second = id;
  } else {
    runs_.emplace_back(id, id);
  }
}

std::vector<std::int64_t> SeenIds::repeated() {
  constexpr std::size_t most = 6;
  std::ranges::sort(runs_);
  std::vector<std::int64_t> ids;
  std::int64_t reach = runs_.empty() ? 0 : runs_.front().second;
  for (std::size_t i = 1; i < runs_.size(); ++i) {
    const auto [first, last] = runs_[i];
    for (std::int64_t id = first; id <= std::min(last, reach) && ids.size() < most; ++id) {
      if (ids.empty() || id > ids.back()) ids.push_back(id);
      if (id == last) break;
    }
    reach = std::max(reach, last);
  }
  return ids;
}

std::int64_t SeenIds::first_free() const {
  std::int64_t greatest = -1;
  for (const auto& [first, last] : runs_) greatest = std::max(greatest, last);
  // With no room past the greatest, the copy looks for gaps.
  return greatest < std::numeric_limits<std::int64_t>::max() / 2 ? greatest + 1 : 0;
}

std::string repeated_ids_warning(const std::string& name, const std::vector<std::int64_t>& ids) {
  return name + ": it has repeated feature ids (" + first_few(ids) + ")";
}

DatasetPtr copy_with_unique_ids(OGRLayer& layer, const std::function<OGRFeatureUniquePtr()>& next,
                                std::int64_t first_free) {
  DatasetPtr dataset = create_memory_dataset();
  OGRLayer& copy = *dataset->CreateLayer(layer.GetName(), nullptr, layer.GetGeomType());
  copy.GetLayerDefn()->GetGeomFieldDefn(0)->SetName(layer.GetGeometryColumn());
  std::vector<int> same_fields;
  for (int i = 0; i < layer.GetLayerDefn()->GetFieldCount(); ++i) {
    std::ignore = copy.CreateField(layer.GetLayerDefn()->GetFieldDefn(i));
    same_fields.push_back(i);
  }
  std::unordered_set<std::int64_t> taken;
  while (const OGRFeatureUniquePtr feature = next()) {
    OGRFeature row(copy.GetLayerDefn());
    if (!same_fields.empty()) row.SetFieldsFrom(feature.get(), same_fields.data());
    row.SetGeometryDirectly(feature->StealGeometry());
    row.SetFID(feature->GetFID());
    while (row.GetFID() < 0 || !taken.insert(row.GetFID()).second) row.SetFID(first_free++);
    if (copy.SetFeature(&row) != OGRERR_NONE) {
      throw InputError("the layer '" + std::string(layer.GetName()) + "' does not fit in memory");
    }
  }
  return dataset;
}

}  // namespace svd::detail
