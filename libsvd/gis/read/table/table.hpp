// Tables as spreadsheets save them (CSV, XLSX, ODS), read into layers in memory.
//
// GDAL's own readers want the header on the first line, UTF-8, and options that name the coordinate
// columns. These find all that out, and say so where the file leaves it open.
#pragma once

#include <string>

#include "gis/ogr/opened_source.hpp"

namespace svd::detail {

// Both set the source's dataset, notes and warnings. They throw InputError.
void read_delimited_table(const std::string& path, const SourceOptions& options,
                          OpenedSource& source);
void read_sheets(GDALDataset& workbook, const SourceOptions& options, OpenedSource& source);

// From the .prj file that has the same name, if any.
Crs system_beside(const std::string& path);

}  // namespace svd::detail
