// Feature ids that repeat, as they can in GeoJSON, in a view or in the result of a join.
#pragma once

#include <ogrsf_frmts.h>

#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "gis/ogr/gdal_support.hpp"

namespace svd::detail {

// False for the formats that number their own rows.
bool may_repeat_ids(const std::string& driver);

// Ids that count up take no memory.
class SeenIds {
 public:
  void add(std::int64_t id);

  std::vector<std::int64_t> repeated();           // The least few, in order.
  [[nodiscard]] std::int64_t first_free() const;  // Past them all.

 private:
  std::vector<std::pair<std::int64_t, std::int64_t>> runs_;  // The first and last id of each.
};

std::string repeated_ids_warning(const std::string& name, const std::vector<std::int64_t>& ids);

// A dataset in memory with one layer like `layer`, of the features that `next` gives. Those whose
// id is taken, missing or negative are numbered from `first_free`.
DatasetPtr copy_with_unique_ids(OGRLayer& layer, const std::function<OGRFeatureUniquePtr()>& next,
                                std::int64_t first_free);

}  // namespace svd::detail
