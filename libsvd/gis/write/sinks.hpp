// The one writer: rows to a file of any GDAL vector format, or to a dataset that the caller holds.
//
//   const auto sink = open_file_sink({.path = "cells.gpkg"}, diagnostics);
//   RowWriter& cells = sink->add_layer({.name = "cells", .own_fields = {{"src_fid", ...}}});
//   cells.write({.geometry = area, .carried = roads.record(i), .own = {roads.fid(i)}});
//   sink->commit();
#pragma once

#include "job/diagnostics.hpp"
#include "job/records/sink.hpp"

class GDALDataset;

namespace svd::detail {

class Inputs;

enum class WriteMode : std::uint8_t {
  create,     // Refuses an existing destination.
  overwrite,  // Replaces the layer, and keeps any others.
  update,     // Adds a layer.
  append,     // Adds rows.
};

struct SinkOptions {
  std::string path{};
  std::string format{};      // -f; by default from the extension.
  std::string layer_name{};  // Of the first layer, if known, for it to be checked at once.
  WriteMode mode = WriteMode::create;
  std::vector<std::string> dataset_options{};  // -dsco NAME=VALUE
  std::vector<std::string> layer_options{};    // -lco NAME=VALUE
  const Inputs* inputs = nullptr;  // What must not be replaced. It outlives the writing.
};

// Checks the destination at once, so that a refusal comes before the work. Throws UsageError for an
// unknown format, and Error if the destination exists or cannot be written. In a format of one
// layer a file, further layers go beside it, as STEM_LAYER.EXTENSION, where LAYER loses the
// first layer's name if it starts with that.
std::unique_ptr<Sink> open_file_sink(const SinkOptions& options, Diagnostics& diagnostics);

// Adds layers to a dataset that the caller owns, such as one from create_memory_dataset(). Only
// `mode`, `layer_options` and `inputs` apply.
std::unique_ptr<Sink> open_dataset_sink(GDALDataset& dataset, const SinkOptions& options,
                                        Diagnostics& diagnostics);

}  // namespace svd::detail
