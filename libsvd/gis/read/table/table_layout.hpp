// Finds a table's header, and the columns that hold its geometry.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "gis/ogr/opened_source.hpp"
#include "gis/read/table/table_cells.hpp"

namespace svd::detail {

struct TableLayout {
  std::size_t header_line = 0;  // The data is the rows after it. 0 if there is no header.
  std::vector<std::string> names;

  // One of these three.
  std::optional<std::size_t> shape_column;      // WKT, hexadecimal WKB or GeoJSON.
  std::vector<std::size_t> coordinate_columns;  // x and y of a point, or of two ends.
  std::string problem;                          // With the flags that would settle it.

  bool is_lon_lat = false;
  bool is_recognised = false;  // It has geometry columns, if perhaps too many.
  bool is_regular = false;     // Most rows are no wider than the header.
};

// `rows` are the first of the table.
TableLayout find_layout(std::span<const TableRow> rows, const SourceOptions& options);

}  // namespace svd::detail
