// A dataset to be read through GDAL: how it is named, and what opening it has found.
#pragma once

#include <map>

#include "base/message.hpp"
#include "gis/ogr/gdal_support.hpp"
#include "job/records/feature_reader.hpp"

namespace svd::detail {

struct SourceOptions {
  // One of these three. A caller's dataset or layer stays the caller's, and keeps its own filters
  // unless `where` or `spat` replaces them. `path` then only names it in messages.
  std::string path{};
  GDALDataset* dataset = nullptr;
  OGRLayer* layer = nullptr;

  std::vector<std::string> layers{};

  // As in ogr2ogr.
  std::string where{};
  std::string sql{};
  std::string dialect{};
  std::optional<Box> spat{};
  std::optional<std::vector<std::string>> select{};  // An empty list carries no fields.
  std::string s_srs{};
  std::vector<std::string> open_options{};  // NAME=VALUE

  ReadOptions read{};

  // The id of its open options: "oo", or such as "points-oo".
  [[nodiscard]] std::string open_option() const {
    return read.option.empty() ? "oo" : read.option + "-oo";
  }
};

// What reading a table has to say about one of its layers, should that be the one used.
struct LayerNotes {
  std::string error;             // Why it has no geometry, and the cure.
  bool is_loosely_read = false;  // Its geometry columns do not have the usual names.
  std::vector<std::string> warnings;
  std::map<std::int64_t, std::string> rejects;  // The reason for each row's missing geometry.
};

struct OpenedSource {
  DatasetPtr owned;
  GDALDataset* dataset = nullptr;  // Null for a caller's layer.
  std::string name;
  std::string driver;
  std::vector<std::string> files;
  std::vector<std::string> warnings;
  std::map<std::string, LayerNotes> notes;
  bool is_openstreetmap = false;
  OsmRules osm_rules;
};

inline std::string guessed_encoding_warning(const std::string& name, const SourceOptions& options) {
  return name +
         ": its text is not UTF-8, and was read as Windows-1252; if names look wrong, give the "
         "code page with " +
         mention(options.open_option(), "ENCODING=CP1250") + " or the like";
}

}  // namespace svd::detail
