// The operations' descriptions as dictionaries, and the function that runs one.

#include "svd/operations.hpp"

#include <gdal.h>

#include <cstdint>
#include <map>
#include <optional>
#include <tuple>

#include "base/progress.hpp"
#include "gis/run.hpp"
#include "python/support.hpp"
#include "tiles/tiles.hpp"

namespace svd::detail::python {
namespace {

using py::literals::operator""_a;

// In the order of each enumeration.
constexpr std::array kind_names{"flag",  "integer", "number", "distance",    "text",   "choice",
                                "field", "dataset", "layer",  "destination", "extent", "setting"};
constexpr std::array group_names{"own", "work", "reading", "writing"};
constexpr std::array geometry_names{"any", "points", "lines", "polygons"};
constexpr std::array output_names{"vector", "raster", "report"};
static_assert(kind_names.size() == static_cast<std::size_t>(OptionKind::setting) + 1);

template <typename Names, typename Enumeration>
const char* name_in(const Names& names, Enumeration value) {
  return names.at(static_cast<std::size_t>(value));
}

py::dict describe_option(const Option& option) {
  return py::dict("name"_a = option.name, "kind"_a = name_in(kind_names, option.kind),
                  "value_name"_a = option.value_name, "label"_a = option.label,
                  "help"_a = option.help, "default"_a = option.default_value,
                  "choices"_a = py::tuple(py::cast(option.choices)), "count"_a = option.count,
                  "is_list"_a = option.is_list, "minimum"_a = option.minimum,
                  "is_positive"_a = option.is_positive, "is_required"_a = option.is_required,
                  "is_advanced"_a = option.is_advanced, "parent"_a = option.parent,
                  "geometry"_a = name_in(geometry_names, option.geometry),
                  "group"_a = name_in(group_names, option.group), "alias"_a = option.alias);
}

py::list describe_operations() {
  py::list all;
  for (const Operation& operation : operations()) {
    py::list options;
    for (const Option& option : operation.options) options.append(describe_option(option));
    py::dict fields;
    for (const FieldHelp& field : operation.fields) fields[field.name.c_str()] = field.help;
    all.append(py::dict(
        "name"_a = operation.name, "title"_a = operation.title, "summary"_a = operation.summary,
        "help"_a = operation.help, "source"_a = name_in(geometry_names, operation.source),
        "output"_a = name_in(output_names, operation.output),
        "output_geometry"_a = name_in(geometry_names, operation.output_geometry),
        "options"_a = options, "fields"_a = fields, "can_be_tiled"_a = operation.can_be_tiled));
  }
  return all;
}

// What svd.dask gives for a tiles::Scheduler: folder, settings, wants_parts, and a function to run
// a stage.
using Hosting = std::tuple<std::string, std::string, bool, py::function>;

Outcome run_hosted(Request request, const Hosting& hosting) {
  tiles::Scheduler host{std::get<0>(hosting), std::get<1>(hosting), std::get<2>(hosting), {}};
  host.run = [&](const std::string& subfolder, const std::string& stage,
                 const std::vector<std::size_t>& tasks, std::size_t count,
                 const Progress& progress) {
    const py::gil_scoped_acquire acquired;
    std::get<3>(hosting)(py::bytes(subfolder), stage, tasks, count,
                         py::cpp_function([&](double done) { tell_progress(progress, done); }));
  };
  // The rows go to the parts, so the destination is a stand-in that stays empty.
  const DatasetPtr nowhere = host.wants_parts ? create_memory_dataset() : nullptr;
  if (nowhere) request.destination_dataset = nowhere.get();
  return run_with(request, &host);
}

std::unique_ptr<tiles::Worker> make_worker(
    const std::string& operation, const std::string& source, const std::vector<std::string>& layers,
    const std::vector<std::pair<std::string, std::string>>& options, const std::string& subfolder) {
  const py::gil_scoped_release released;
  return std::make_unique<tiles::Worker>(
      Request{.operation = operation, .source = source, .layers = layers, .options = options},
      subfolder);
}

// Layers and datasets come from GDAL's own bindings, as addresses; 0 is none.
py::tuple run_request(const std::string& operation, const std::string& destination,
                      const std::string& source, const std::vector<std::string>& layers,
                      const std::vector<std::pair<std::string, std::string>>& options,
                      std::uintptr_t destination_dataset, std::uintptr_t source_layer,
                      const std::map<std::string, std::uintptr_t>& option_layers,
                      const py::object& progress, const py::function& on_warning,
                      const py::object& spell_option, const std::optional<Hosting>& hosting) {
  Watch watch(progress);
  Request request{.operation = operation,
                  .destination = destination,
                  .source = source,
                  .layers = layers,
                  .options = options,
                  .source_layer = reinterpret_cast<OGRLayer*>(source_layer),
                  .destination_dataset = reinterpret_cast<GDALDataset*>(destination_dataset),
                  .progress = watch.progress()};
  for (const auto& [name, layer] : option_layers) {
    request.option_layers[name] = reinterpret_cast<OGRLayer*>(layer);
  }
  request.warn = [&](const std::string& message) {
    const py::gil_scoped_acquire acquired;
    on_warning(to_text(message));
  };
  request.spell_option = spelling_by(spell_option);
  try {
    const Outcome outcome =
        watch.run([&] { return hosting ? run_hosted(request, *hosting) : run(request); });
    return py::make_tuple(outcome.rows, to_text(outcome.report), outcome.notes);
  } catch (const Error& error) {
    set_python_error(error, request.spell_option);
    throw py::error_already_set();
  }
}

}  // namespace

void bind_operations(py::module_& module) {
  module.def("operations", describe_operations);
  module.def("find_operation", [](const std::string& name) { return find_operation(name).name; });
  module.def("find_option", [](const std::string& operation, const std::string& name) {
    return find_option(find_operation(operation), name).name;
  });
  module.def("gdal_version", [] { return std::string(GDALVersionInfo("VERSION_NUM")); });
  module.def("run", run_request);
  py::class_<tiles::Worker>(module, "TileWorker")
      .def(py::init(&make_worker))
      .def("run", &tiles::Worker::run, py::call_guard<py::gil_scoped_release>());
}

}  // namespace svd::detail::python
