// The operations of ogrsvd, for C++ programs: layers in, layers out. Link svd::gis for run();
// the descriptions need only svd::shapes.
//
// Each operation and its options are described once, here. The command line, the GDAL driver, the
// Python module and the QGIS dialogs are all built from operations(), and all do what run() does.
//
// Guarantees
//  - Every option is checked before any file is opened. A wrong one throws UsageError.
//  - A run that throws, or is cancelled, leaves a destination given by path as it was.
//  - Callbacks are called only on the thread that called run().
//  - Several threads may each run a request at once, if they share no layer or dataset.
//
//   svd::run({.operation = "cells",
//             .destination = "cells.gpkg",
//             .source = "roads.shp",
//             .options = {{"maxdist", "200m"}}});
//
//   const svd::Outcome outcome = svd::run({.operation = "nearest",
//                                          .source_layer = roads,
//                                          .option_layers = {{"points", addresses}},
//                                          .destination_dataset = memory});
//   for (const auto& row : *outcome.layer) std::cout << row->GetFieldAsDouble("near_dist") << '\n';
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "svd/error.hpp"

class GDALDataset;
class OGRLayer;

namespace svd {

enum class OptionKind : std::uint8_t {
  flag,         // On when given with no value; otherwise yes, no, true, false, on, off, 1 or 0.
  integer,      // A whole number.
  number,       // A finite number.
  distance,     // A number in the working plane's units, or with a unit: 500m, 2km, 300ft, 1mi.
  text,         // Anything.
  choice,       // One of `choices`.
  field,        // The name of a field of `parent`, or one of `choices`.
  dataset,      // A path to read. It comes with the options NAME-layer, NAME-srs and NAME-oo.
  layer,        // The name of a layer of `parent`.
  destination,  // A path to write.
  extent,       // Four numbers: xmin, ymin, xmax, ymax.
  setting,      // NAME=VALUE, which may be given many times.
};

enum class OptionGroup : std::uint8_t {
  own,      // Belongs to one operation.
  work,     // How the diagram is computed: tolerance, threads.
  reading,  // Which features are read, as in ogr2ogr.
  writing,  // How the result is stored, as in ogr2ogr.
};

enum class GeometryKind : std::uint8_t { any, points, lines, polygons };

enum class OutputKind : std::uint8_t { vector, raster, report };

struct Option {
  std::string name{};  // As on the command line, without the first dash: "points-layer".
  OptionKind kind = OptionKind::flag;
  std::string value_name{};  // Stands for the value in help: "D", "W H".
  std::string label{};       // A few words, for a dialog.
  std::string help{};        // Whole sentences.
  std::string default_value{};
  std::vector<std::string> choices{};

  // Several numbers are given as one text, between commas. On the command line, a fixed `count`
  // of them are words of their own.
  int count = 1;
  bool is_list = false;  // Any number of values.

  double minimum = -std::numeric_limits<double>::infinity();
  bool is_positive = false;  // Zero is refused too.

  bool is_required = false;
  bool is_advanced = false;

  std::string parent{};  // For a field or layer: the dataset option. Empty for the source.
  GeometryKind geometry = GeometryKind::any;  // For a dataset: what its layer should hold.

  OptionGroup group = OptionGroup::own;
  std::string alias{};  // Another name for it.

  bool is_repeatable = false;  // For a list: giving it again adds to it.
  bool takes_time = false;     // For a distance: it may be a time instead, such as 90s, 5min or 1h.
};

struct Example {
  std::string purpose{};
  std::string arguments{};  // What follows "ogrsvd OPERATION".
};

// A field that an operation adds to those that it carries over.
struct FieldHelp {
  std::string name{};
  std::string help{};
};

struct Operation {
  std::string name{};     // "medial-axis"
  std::string title{};    // "Medial axis"
  std::string summary{};  // One line, with no full stop.
  std::string help{};     // Paragraphs, separated by blank lines.
  std::vector<Example> examples{};

  // Polygons if it takes nothing else. Lines if it takes anything, but prefers a layer of lines.
  GeometryKind source = GeometryKind::lines;
  OutputKind output = OutputKind::vector;
  GeometryKind output_geometry = GeometryKind::any;

  std::vector<Option> options{};
  std::vector<FieldHelp> fields{};
  bool can_be_tiled = false;  // Whether the option "tile" always applies.
};

// Every operation, each with every option that it takes, its own first.
[[nodiscard]] const std::vector<Operation>& operations();

// Names match in any letter case, with - and _ alike. For an unknown one these throw a UsageError
// that suggests the closest.
[[nodiscard]] const Operation& find_operation(std::string_view name);
[[nodiscard]] const Option& find_option(const Operation& operation, std::string_view name);

struct Request {
  std::string operation{};
  std::string destination{};
  std::string source{};
  std::vector<std::string> layers{};  // If empty, the one layer that suits the operation.
  std::vector<std::pair<std::string, std::string>> options{};  // Names and values.

  // Open layers and datasets, in place of paths. They stay the caller's. Filters set on a layer are
  // honoured, and its reading is reset. The result becomes a new layer of `destination_dataset`.
  OGRLayer* source_layer = nullptr;
  std::map<std::string, OGRLayer*> option_layers{};  // By the name of a dataset option.
  GDALDataset* destination_dataset = nullptr;

  Progress progress{};
  std::function<void(const std::string& message)> warn{};  // Told of each warning as it arises.
  OptionSpelling spell_option{};                           // For warnings. By default, as flags.
};

struct Outcome {
  std::int64_t rows = 0;      // Features written.
  OGRLayer* layer = nullptr;  // The new layer of `destination_dataset`, which owns it.
  std::string report;         // From an operation whose output is a report.
  bool is_sound = true;       // False if that report names a fault.
  std::vector<std::string> warnings;
  std::vector<std::string> notes;  // How the work was done, such as the device that drew a raster.
  std::string distance_unit;       // Of distances with no unit, such as "metres". Empty if unknown.
};

// Throws UsageError, InputError, Cancelled, or Error if the result cannot be written.
Outcome run(const Request& request);

// Such as "1.2.0".
[[nodiscard]] std::string version();

}  // namespace svd
