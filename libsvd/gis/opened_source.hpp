// Finds the dataset and the layers that a source's options mean.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "gis/gdal_support.hpp"
#include "gis/source.hpp"

namespace svd::detail {

// What reading a table has to say about one of its layers, should that be the one used.
struct LayerNotes {
  std::string error;  // Why it has no geometry, and the cure.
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
};

// Throws InputError.
OpenedSource open_source(const SourceOptions& options);

// The named layers, or else the one that suits. Throws InputError.
std::vector<OGRLayer*> choose_layers(const OpenedSource& source, const SourceOptions& options);
std::vector<OGRLayer*> named_layers(const OpenedSource& source, const SourceOptions& options);

Contents contents_of(OGRLayer& layer);

std::string guessed_encoding_warning(const std::string& name, const SourceOptions& options);

// The flags of this source: "-oo" and "-s_srs", or such as "-points-oo" and "-points-srs".
inline std::string open_flag(const SourceOptions& options) { return options.flag + "-oo"; }
inline std::string srs_flag(const SourceOptions& options) {
  return options.flag.empty() ? "-s_srs" : options.flag + "-srs";
}

}  // namespace svd::detail
