// Finds the dataset and the layers that a source's options mean.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "gis/ogr/opened_source.hpp"

namespace svd::detail {

// Throws InputError.
OpenedSource open_source(const SourceOptions& options);

// The named layers, or else the one that suits. Throws InputError.
std::vector<OGRLayer*> choose_layers(const OpenedSource& source, const SourceOptions& options);
std::vector<OGRLayer*> named_layers(const OpenedSource& source, const SourceOptions& options);

// Which kinds of geometry a source's layers hold, without reading them through.
struct Contents {
  bool has_points = false;
  bool has_lines = false;
  bool has_polygons = false;
};
Contents survey(const SourceOptions& options);

Contents contents_of(OGRLayer& layer);

}  // namespace svd::detail
