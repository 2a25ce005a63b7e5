// Finds a table's header, and the columns that hold its geometry.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "gis/ogr/opened_source.hpp"
#include "gis/read/table/column_names.hpp"
#include "gis/read/table/table_cells.hpp"

namespace svd::detail {

// How its geometry columns were found, if perhaps too many. The later wins.
enum class Recognition : std::uint8_t { none, loose, usual };

struct TableLayout {
  std::size_t header_line = 0;  // The data is the rows after it. 0 if there is no header.
  std::vector<std::string> names;

  // One of these four.
  std::optional<std::size_t> shape_column;  // WKT, hexadecimal WKB or GeoJSON.
  std::optional<std::size_t> pair_column;   // Both coordinates of a point.
  std::vector<PointColumns> points;         // A segment's ends, or one point once or more.
  std::string problem;                      // With the flags that would settle it.

  bool is_segment = false;
  Recognition recognition = Recognition::none;
  bool is_regular = false;  // Most rows are no wider than the header.

  // The point whose x or y is this column, if any.
  [[nodiscard]] const PointColumns* point_of(std::size_t column) const;
};

// `rows` are the first of the table.
TableLayout find_layout(std::span<const TableRow> rows, const SourceOptions& options);

// Says that the columns of `points` are too many, and how to choose.
std::string choice_of_columns(const TableLayout& layout, const SourceOptions& options,
                              const std::string& evidence);

// The open options that override what is detected in a table. They throw UsageError.
std::optional<char> given_separator(const SourceOptions& options);
std::optional<char> given_decimal_mark(const SourceOptions& options);
std::optional<bool> given_y_first(const SourceOptions& options);

void warn_of_unknown_options(const SourceOptions& options, OpenedSource& source);

}  // namespace svd::detail
