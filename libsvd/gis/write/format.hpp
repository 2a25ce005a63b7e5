// What each output format needs so that nothing is lost in it.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "gis/ogr/gdal_support.hpp"
#include "gis/ogr/staging.hpp"

namespace svd::detail {

struct Format {
  GDALDriver* driver = nullptr;  // Null for a caller's dataset that has none.
  std::string name{};

  bool has_one_layer = false;      // A file holds one layer.
  bool is_updated_safely = false;  // GDAL can change an existing one without harming what it keeps.
  bool is_sqlite = false;
  bool renames_fields = false;         // It has rules of its own for the letters in their names.
  std::size_t longest_field_name = 0;  // In bytes; 0 for no limit.
  std::vector<std::string> reserved_names{};  // The columns of its own.
  std::vector<std::string> dataset_options{};
  std::vector<std::string> layer_options{};

  [[nodiscard]] bool is_shapefile() const { return name == "ESRI Shapefile"; }
  [[nodiscard]] bool is_json() const { return name == "GeoJSON" || name == "GeoJSONSeq"; }
  [[nodiscard]] bool is_postgres() const { return name == "PostgreSQL"; }
  [[nodiscard]] bool is_workbook() const { return name == "XLSX" || name == "ODS"; }
};

Format format_of(GDALDriver* driver);

// From -f, or else from what is at the path or from its extension. Throws UsageError.
Format choose_format(const std::string& name, const std::string& path);

// A dataset in memory where a format is tried, to see what it makes of something. Throws Error.
struct TrialDataset {
  TrialDataset(const Format& format, const std::string& extension);

  Staging staging;  // It is never committed.
  DatasetPtr dataset;
};

// The names that a new layer of the format would give these fields.
std::vector<std::string> names_in_format(const Format& format, std::vector<std::string> names,
                                         const std::vector<std::string>& layer_options);

// The user's NAME=VALUE options, and those of the defaults that they do not name.
std::vector<std::string> with_defaults(std::vector<std::string> options,
                                       const std::vector<std::string>& defaults);

}  // namespace svd::detail
