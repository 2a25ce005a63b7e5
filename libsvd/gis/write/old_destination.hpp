// What is at a destination already, and what changing it would lose.
#pragma once

#include <optional>
#include <string>

#include "gis/write/write_target.hpp"

namespace svd::detail {

// For a refusal: "roads.shp already exists, and holds the layer 'roads' (6 lines)".
std::string already_exists(const std::string& path);

// "the layer 'roads' (6 lines)"
std::string describe_layer(OGRLayer& layer);

// Ends each refusal of an existing destination, since swapped arguments are the usual cause.
inline const std::string order_of_arguments = " (the destination comes first, then the source)";

// Whether a file holds more than the one layer or raster that would take its place.
bool holds_several(const std::string& path);

// Whether any program has a file open for writing. Nothing, where the system does not tell.
std::optional<bool> is_open_for_writing(const std::string& path);

// GDAL writes a workbook anew from the values in its cells, without formulas or formatting.
bool is_saved_by_a_spreadsheet(const std::string& path);

// The kinds of element of a KML, KMZ or GML file that copy_layer() would lose; empty if none.
std::string elements_lost_in_copy(WriteTarget target, GDALDataset& old);

}  // namespace svd::detail
