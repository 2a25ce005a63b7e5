// Fills a new GeoPackage layer, several times as fast as GDAL does through its features.
//
// GDAL still makes the table, and writes the first row and any with a value that it would convert
// or warn of. This writes the others, and in the end the layer's extent, count and spatial index.
#pragma once

#include <ogrsf_frmts.h>

#include <optional>
#include <string>
#include <vector>

#include "base/box.hpp"
#include "gis/write/geopackage_index.hpp"
#include "gis/write/sqlite.hpp"
#include "gis/write/write_target.hpp"

namespace svd::detail {

class GeoPackageTable {
 public:
  // The layer was made with SPATIAL_INDEX=NO, and has the fields of `spec` in their order. GDAL's
  // own idea of it is out of date until it next opens the file.
  GeoPackageTable(const WriteTarget& target, sqlite3* connection, OGRLayer& layer,
                  const LayerSpec& spec, bool has_index);

  // For every row. If it returns false, GDAL must write the row before the next comes.
  [[nodiscard]] bool write(const Row& row);
  void finish();

 private:
  struct Column {
    OGRFieldType type = OFTString;
    OGRFieldSubType subtype = OFSTNone;
    std::size_t width = 0;

    [[nodiscard]] bool takes_as_it_is(Record value) const;
  };

  void prepare();
  bool pack_row(const Row& row, const Box& box);
  void flush();

  const WriteTarget& target_;
  sqlite3* connection_;
  OGRLayer& layer_;
  std::size_t carried_count_;
  bool is_multi_;
  bool has_measures_;

  std::vector<Column> columns_;
  std::int32_t crs_id_ = 0;
  std::optional<BulkInsert> rows_;
  std::string blob_;
  std::string packed_;

  std::int64_t row_count_ = 0;  // It is also the id of the last row.
  Box extent_;
  std::optional<GeoPackageIndex> index_;
};

}  // namespace svd::detail
