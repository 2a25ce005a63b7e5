// The one writer: rows to a file of any GDAL vector format, or to a dataset that the caller holds.
//
//   const auto sink = open_file_sink({.path = "cells.gpkg"}, report);  // Before the long work.
//   RowWriter& cells = sink->add_layer({.name = "cells", .own_fields = {{"src_fid", ...}}});
//   cells.write({.geometry = area, .carried = roads.record(i), .own = {roads.fid(i)}});
//   sink->commit();
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "gis/attributes.hpp"
#include "gis/crs.hpp"
#include "gis/row.hpp"

class GDALDataset;

namespace svd::detail {

class Report;

enum class GeometryType : std::uint8_t { none, any, point, line, multi_line, multi_polygon };

struct LayerSpec {
  std::string name;
  GeometryType geometry = GeometryType::multi_polygon;  // A Line may go to a multi_line layer.
  bool has_measures = false;
  Crs crs{};
  std::vector<Field> carried_fields{};  // First. One named like an own field gets another name.
  std::vector<Field> own_fields{};
};

class RowWriter {
 public:
  virtual ~RowWriter() = default;

  // Coordinates are in LayerSpec::crs. Throws Error if the row cannot be written.
  virtual void write(const Row& row) = 0;
};

// For one thread at a time.
class Sink {
 public:
  virtual ~Sink() = default;

  // Write all the rows of one layer before adding the next. The writer lives as long as the sink.
  virtual RowWriter& add_layer(const LayerSpec& spec) = 0;

  // Ends the writing, which may take long (an index is built) and may fail. commit() is then quick.
  virtual void close() {}

  // Closes first, if need be. Until this returns, a file destination is as it was.
  virtual void commit() = 0;
};

enum class WriteMode : std::uint8_t {
  create,     // Refuses an existing destination.
  overwrite,  // Replaces the layer, and keeps any others.
  update,     // Adds a layer.
  append,     // Adds rows.
};

struct SinkOptions {
  std::string path{};
  std::string format{};      // -f; by default from the extension.
  std::string layer_name{};  // -nln; replaces the name of the first layer added.
  WriteMode mode = WriteMode::create;
  std::vector<std::string> dataset_options{};  // -dsco NAME=VALUE
  std::vector<std::string> layer_options{};    // -lco NAME=VALUE
};

// Checks the destination at once, so that a refusal comes before the work. Throws UsageError for an
// unknown format, and Error if the destination exists or cannot be written. In a format of one
// layer a file, further layers go beside it, as STEM_LAYER.EXTENSION, where LAYER loses the
// first layer's name if it starts with that.
std::unique_ptr<Sink> open_file_sink(const SinkOptions& options, Report& report);

// Adds layers to a dataset that the caller owns, such as one from create_memory_dataset(). `path`,
// `format` and `dataset_options` are ignored.
std::unique_ptr<Sink> open_dataset_sink(GDALDataset& dataset, const SinkOptions& options,
                                        Report& report);

}  // namespace svd::detail
