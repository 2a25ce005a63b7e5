// Finds the dataset and the layers that a source's options mean.
#pragma once

#include <cstdint>
#include <vector>

#include "gis/ogr/opened_source.hpp"

namespace svd::detail {

// Throws InputError.
OpenedSource open_source(const SourceOptions& options);

// The named layers, or else the one that suits. Throws InputError.
std::vector<OGRLayer*> choose_layers(const OpenedSource& source, const SourceOptions& options);
std::vector<OGRLayer*> named_layers(const OpenedSource& source, const SourceOptions& options);

// Without reading the layers through.
Contents survey(const SourceOptions& options);

// As declared, or else as found in so many of its features.
Contents contents_of(OGRLayer& layer, std::int64_t most_sampled = 1000);

}  // namespace svd::detail
