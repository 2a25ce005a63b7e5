// The CRS that a table gives in its geometry, in a column, or in the names of its columns.
#pragma once

#include <optional>
#include <string>

#include "gis/read/table/table_layout.hpp"
#include "projection/crs.hpp"

namespace svd::detail {

// Shown every row first, and then asked.
class TableCrs {
 public:
  // The arguments must outlive it.
  TableCrs(const TableLayout& layout, const SourceOptions& options);

  void observe(const TableRow& row);

  // `beside` is from a .prj file. `column` names the x or the geometry. Adds to the notes, under
  // the dataset's `name`, what cannot be used.
  Crs choose(const Crs& beside, const std::string& column, bool is_lon_lat, const std::string& name,
             LayerNotes& notes) const;

 private:
  // A value that should be the same in every row.
  struct Constant {
    void note(const std::string& text, std::size_t line);

    std::string value;
    std::string conflict;  // "line 7 has 4326, and earlier ones 3857"
  };

  const TableLayout& layout_;
  const SourceOptions& options_;
  std::optional<std::size_t> code_column_;
  std::optional<std::size_t> zone_column_;
  Constant srid_;
  Constant code_;
  Constant zone_;
  std::optional<bool> is_geojson_in_degrees_;
};

}  // namespace svd::detail
