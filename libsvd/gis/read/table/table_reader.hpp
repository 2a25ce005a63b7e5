// Turns the rows of one table into a layer in memory.
#pragma once

#include <string>
#include <vector>

#include "gis/ogr/opened_source.hpp"
#include "gis/read/table/table_fields.hpp"
#include "gis/read/table/table_layout.hpp"

namespace svd::detail {

struct Table {
  std::string name;
  TableScan scan;
  TableLayout layout{};
  char usual_mark = '.';
  bool is_sheet = false;
  bool is_aligned = false;  // With blanks, so that an empty cell shifts those after it.
  std::vector<DeclaredType> declared{};
  Crs crs{};
};

// Adds the layer to the source's own dataset, with its notes. Throws InputError.
void read_table(const Table& table, const SourceOptions& options, OpenedSource& source);

}  // namespace svd::detail
