// How an operation is defined: its description, its needs, and the functions that do its work.
//
// To add one, write a function like this in a file of its own, and list it in registry.cpp. Every
// front end then has it. The options common to all, and a dataset's twins, are added for you.
//
//   Definition define_cells() {
//     return {.description = {.name = "cells", ..., .options = {maxdist_option("...")}},
//             .parse = parse_cells, .layers = cell_layers, .write = write_cells};
//   }
#pragma once

#include <any>

#include "job/arguments.hpp"
#include "job/records/feature_reader.hpp"
#include "job/records/sink.hpp"

namespace svd::detail {

class Job;

struct Findings {
  std::string text;
  bool is_sound = true;
};

struct Definition {
  Operation description{};

  // Gives the operation's own struct of options, which the others get from Job::options(). Refuses,
  // with a UsageError, options that do not go together. No file is open yet.
  std::any (*parse)(const Arguments& arguments) = nullptr;

  // For OutputKind::vector. `layers` must not read features, since the driver calls it on opening.
  // It may leave `crs` empty, and the name too for the first layer: Job fills them in, and puts the
  // first layer's name and "_" before the name of any other. `write` fills Job::output().
  std::vector<LayerSpec> (*layers)(Job& job) = nullptr;
  void (*write)(Job& job) = nullptr;

  // For OutputKind::report. A raster has none of these three, since its host asks for the pixels.
  Findings (*report)(Job& job) = nullptr;

  // Optional. Names another operation that does the work under these arguments, or none.
  std::string_view (*stand_in)(const Arguments& arguments) = nullptr;

  // Optional. Adds to what is asked of a dataset, before it is opened.
  void (*prepare_reading)(const Job& job, ReadOptions& options) = nullptr;

  // About the peak of memory that was measured on roads.
  double (*bytes_per_segment)(const Job& job) = [](const Job&) { return 400.0; };

  // Whether the source's M or Z values are read.
  Ordinate (*ordinate)(const Job& job) = [](const Job&) { return Ordinate::none; };

  bool draws_shapes = true;  // From the diagram's edges, which must then not be folded.

  // The common options that have no effect here. Giving one earns a warning.
  std::vector<std::string> unused_options{};

  // Optional. Warnings about options that run, but probably do not do what was meant.
  std::vector<std::string> (*doubts)(const Arguments& arguments) = nullptr;
};

// A request's options, checked, and the definition that does its work.
struct Plan {
  const Definition& definition;
  Arguments arguments;
};

}  // namespace svd::detail
