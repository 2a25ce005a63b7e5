#include "gis/job/ogr_job.hpp"

#include <cpl_vsi.h>

#include <fstream>

#include "base/message.hpp"
#include "base/names.hpp"
#include "gis/ogr/ogr_crs.hpp"
#include "gis/ogr/staging.hpp"
#include "gis/read/ogr_reader.hpp"
#include "gis/write/old_destination.hpp"
#include "operations/registry.hpp"

namespace svd::detail {

OgrJob::OgrJob(Request request) : Job(plan_for(request), request), request_(std::move(request)) {
  if (request_.source.empty() && request_.source_layer == nullptr)
    throw UsageError(operation().name + " needs a source");
  if (operation().output == OutputKind::vector) arguments().forbid_together("overwrite", "append");
  ensure_gdal_drivers();
  inputs_.add(source_options());
  for (const Option& option : operation().options) {
    if (option.kind == OptionKind::dataset && arguments().has(option.name)) {
      inputs_.add(options_for(read_options(option.name)));
    }
  }
}

SourceOptions OgrJob::options_for(const ReadOptions& read) const {
  const Arguments& given = arguments();
  SourceOptions options{.s_srs = given.text(read.srs_option()), .read = read};
  options.open_options = given.texts(options.open_option());
  if (!read.option.empty()) {
    options.path = given.text(read.option);
    options.layers = given.texts(read.option + "-layer");
    for (const auto& [key, layer] : request_.option_layers) {
      if (is_same_name(key, read.option)) options.layer = layer;
    }
    return options;
  }
  options.path = request_.source;
  options.layer = request_.source_layer;
  options.layers = request_.layers;
  options.where = given.text("where");
  options.sql = given.text("sql");
  options.dialect = given.text("dialect");
  options.spat = given.extent("spat");
  if (given.has("select")) options.select = given.texts("select");
  if (operation().output == OutputKind::raster) options.select.emplace();  // It carries no field.
  return options;
}

SinkOptions OgrJob::sink_options() const {
  const Arguments& given = arguments();
  SinkOptions options{.path = request_.destination, .inputs = &inputs_};
  if (operation().output == OutputKind::vector) {
    options.layer_name = given.has("nln") ? given.text("nln") : with_underscores(operation().name);
    options.dataset_options = given.texts("dsco");
    options.layer_options = given.texts("lco");
    if (given.flag("update")) options.mode = WriteMode::update;
    if (given.flag("append")) options.mode = WriteMode::append;
  }
  if (operation().output == OutputKind::raster) options.dataset_options = given.texts("co");
  if (operation().output != OutputKind::report) options.format = given.text("f");
  if (given.flag("overwrite")) options.mode = WriteMode::overwrite;
  return options;
}

std::unique_ptr<FeatureReader> OgrJob::open_reader(const ReadOptions& options) {
  try {
    return open_ogr_reader(options_for(options), diagnostics());
  } catch (const InputError& error) {
    const bool looks_swapped = options.option.empty() && request_.source_layer == nullptr &&
                               !request_.destination.empty() && !path_exists(request_.source) &&
                               path_exists(request_.destination);
    if (!looks_swapped) throw;
    throw InputError(message_of(error) + order_of_arguments);
  }
}

Job::Sinks OgrJob::open_sinks() {
  const SinkOptions options = sink_options();
  Sinks sinks;
  // A scheduler that takes the rows itself writes a list of its files to this path.
  if (request_.destination_dataset != nullptr && has_extension(options.path, "vrt") &&
      path_exists(options.path) && inputs_.has_file(options.path)) {
    throw Error(options.path + " is being read; write another file");
  }
  if (operation().output == OutputKind::vector) {
    sinks.result = request_.destination_dataset != nullptr
                       ? open_dataset_sink(*request_.destination_dataset, options, diagnostics())
                       : open_file_sink(options, diagnostics());
  }
  if (!arguments().has("rejects")) return sinks;
  const std::string path = arguments().text("rejects");
  sinks.are_rejects_in_result = is_same_path(path, request_.destination);
  if (!sinks.are_rejects_in_result) {
    sinks.rejects =
        open_file_sink({.path = path, .mode = options.mode, .inputs = &inputs_}, diagnostics());
  } else if (!sinks.result) {
    throw UsageError("{rejects} needs a file of its own"_msg);
  }
  return sinks;
}

Crs OgrJob::output_crs() {
  const bool is_given = operation().output != OutputKind::report && arguments().has("t_srs");
  return is_given ? parse_crs(arguments().text("t_srs"), "t_srs") : Crs();
}

// GDAL heeds ulimit, but not always a container's limit.
double OgrJob::usable_memory() const {
  auto bytes = static_cast<double>(CPLGetUsablePhysicalRAM());
  if (double limit = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> limit && limit > 0) {
    bytes = std::min(bytes, limit);
  }
  return bytes;
}

}  // namespace svd::detail
