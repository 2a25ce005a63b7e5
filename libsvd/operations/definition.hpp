// How an operation is defined: its description, and the functions that do its work.
//
// To add one, write a function like this in a file of its own, and list it in registry.cpp. Every
// front end then has it. The options common to all, and a dataset's twins, are added for you.
//
//   Definition define_cells() {
//     return {.description = {.name = "cells", ..., .options = {maxdist_option("...")}},
//             .layers = cell_layers,
//             .write = write_cells};
//   }
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "gis/gdal_support.hpp"
#include "gis/sink.hpp"
#include "svd/operations.hpp"

namespace svd::detail {

class Arguments;
class Job;

struct Findings {
  std::string text;
  bool is_sound = true;
};

struct Definition {
  Operation description{};

  // Optional. Refuses, with a UsageError, options that do not go together. No file is open yet.
  void (*check)(const Arguments& arguments) = nullptr;

  // For OutputKind::vector. `layers` must not read features, since the driver calls it on opening.
  // It may leave `crs` empty, and the name too for the first layer: Job fills them in, and puts the
  // first layer's name and "_" before the name of any other. `write` fills Job::output().
  std::vector<LayerSpec> (*layers)(Job& job) = nullptr;
  void (*write)(Job& job) = nullptr;

  // For OutputKind::raster. Only the driver asks for the dataset, which must keep the job alive.
  // `write` stages and writes Job::destination() itself.
  DatasetPtr (*open_raster)(Job& job) = nullptr;

  // For OutputKind::report.
  Findings (*report)(Job& job) = nullptr;
};

// With the common options added. Throws UsageError for an unknown name.
const Definition& find_definition(std::string_view name);

// Options that several operations share, so that they are spelt alike.
Option maxdist_option(std::string help);
Option clip_option();

}  // namespace svd::detail
