#include "operations/job.hpp"

#include <gdal_priv.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <map>
#include <stdexcept>
#include <utility>

#include "gis/staging.hpp"
#include "operations/memory_watch.hpp"
#include "operations/names.hpp"
#include "operations/relay.hpp"

namespace svd::detail {
namespace {

// The layers of a result, added to the sink one after another.
class Outputs : public RowWriter {
 public:
  explicit Outputs(std::unique_ptr<Sink> sink) : sink_(std::move(sink)) {}

  void move_to(std::size_t layer, const std::vector<LayerSpec>& specs) {
    if (layer + 1 < added_) throw std::logic_error("layers must be written in order");
    while (added_ <= layer) writer_ = &sink_->add_layer(specs.at(added_++));
  }
  void write(const Row& row) override {
    writer_->write(row);
    if (added_ == 1) ++rows_;
  }
  [[nodiscard]] Sink& sink() { return *sink_; }
  [[nodiscard]] std::int64_t rows() const { return rows_; }

 private:
  std::unique_ptr<Sink> sink_;
  RowWriter* writer_ = nullptr;
  std::size_t added_ = 0;
  std::int64_t rows_ = 0;
};

Wanted wanted_for(GeometryKind geometry) {
  if (geometry == GeometryKind::points) return Wanted::points;
  return geometry == GeometryKind::polygons ? Wanted::polygons : Wanted::lines;
}

// The fields of a dataset option, or of the source, that the operation's own options name.
std::vector<std::string> fields_named(const Arguments& arguments, std::string_view parent) {
  std::vector<std::string> fields;
  for (const Option& option : arguments.operation().options) {
    const bool is_own_field = option.kind == OptionKind::field && option.group == OptionGroup::own;
    if (!is_own_field || option.parent != parent) continue;
    for (const std::string& field : arguments.texts(option.name)) {
      if (std::count(option.choices.begin(), option.choices.end(), field) == 0) {
        fields.push_back(field);
      }
    }
  }
  return fields;
}

// The SQL conditions among the operation's own options.
std::vector<std::string> conditions_given(const Arguments& arguments) {
  std::vector<std::string> conditions;
  for (const Option& option : arguments.operation().options) {
    if (option.value_name == "WHERE" && arguments.has(option.name)) {
      conditions.push_back(arguments.text(option.name));
    }
  }
  return conditions;
}

WriteMode write_mode(const Arguments& arguments) {
  if (arguments.flag("overwrite")) return WriteMode::overwrite;
  if (arguments.operation().output != OutputKind::vector) return WriteMode::create;
  if (arguments.flag("append")) return WriteMode::append;
  return arguments.flag("update") ? WriteMode::update : WriteMode::create;
}

void check_destination(const Request& request, const Operation& operation) {
  const bool has_dataset = request.destination_dataset != nullptr;
  if (operation.output == OutputKind::report) {
    if (has_dataset || !request.destination.empty()) {
      throw UsageError(operation.name + " takes no destination");
    }
    return;
  }
  if (has_dataset && operation.output == OutputKind::raster) {
    throw UsageError(operation.name + " needs a path as its destination; it may be in /vsimem/");
  }
  if (!has_dataset && request.destination.empty()) {
    throw UsageError(operation.name + " needs a destination");
  }
}

}  // namespace

class Job::State {
 public:
  explicit State(Request given)
      : request(std::move(given)),
        definition(find_definition(request.operation)),
        arguments(request),
        relay(request.progress, request.warn),
        report([this](const std::string& message) { relay.warn(message); }) {}

  void open_sinks() {
    if (definition.description.output == OutputKind::vector) {
      const SinkOptions options{.path = request.destination,
                                .format = arguments.text("f"),
                                .layer_name = arguments.text("nln"),
                                .mode = write_mode(arguments),
                                .dataset_options = arguments.texts("dsco"),
                                .layer_options = arguments.texts("lco")};
      outputs.emplace(request.destination_dataset != nullptr
                          ? open_dataset_sink(*request.destination_dataset, options, report)
                          : open_file_sink(options, report));
    }
    if (!arguments.has("rejects")) return;
    const std::string path = arguments.text("rejects");
    if (!is_same_path(path, request.destination)) {
      rejects = open_file_sink({.path = path, .mode = write_mode(arguments)}, report);
    } else if (!outputs) {
      throw UsageError("-rejects needs a file of its own");
    }
  }

  // The destination comes last, so that it is untouched if anything before it fails.
  void commit() {
    const bool shares_destination = arguments.has("rejects") && !rejects;
    report.finish(shares_destination ? &outputs->sink() : rejects.get());
    // A destination may be one of the inputs.
    source.reset();
    datasets.clear();
    if (rejects) rejects->close();
    if (outputs) outputs->sink().close();
    // A raster is in place by now, so it is too late to cancel.
    if (!relay.advance(1) && definition.description.output != OutputKind::raster) throw Cancelled();
    if (rejects) rejects->commit();
    if (outputs) outputs->sink().commit();
  }

  const Request request;
  const Definition& definition;
  const Arguments arguments;
  Relay relay;
  Report report;
  std::optional<Source> source;
  std::map<std::string, Source, std::less<>> datasets;
  std::optional<PlaneChooser> planes;
  std::vector<LayerSpec> layers;
  std::optional<Outputs> outputs;
  std::unique_ptr<Sink> rejects;
  std::vector<std::string> notes;
};

Job::Job(Request request, const tiles::Host* host)
    : state_(std::make_unique<State>(std::move(request))), host_(host) {
  if (state_->request.source.empty() && state_->request.source_layer == nullptr) {
    throw UsageError(definition().description.name + " needs a source");
  }
  if (definition().description.output == OutputKind::vector) {
    arguments().forbid_together("overwrite", "append");
  }
  if (definition().check != nullptr) definition().check(arguments());
  ensure_gdal_drivers();
}

Job::~Job() = default;

const Definition& Job::definition() const { return state_->definition; }
const Arguments& Job::arguments() const { return state_->arguments; }
const std::string& Job::destination() const { return state_->request.destination; }
Report& Job::report() const { return state_->report; }
void Job::note(std::string message) { state_->notes.push_back(std::move(message)); }

int Job::threads() const {
  const std::int64_t cores = tbb::info::default_concurrency();
  const std::int64_t asked = arguments().integer("threads").value_or(0);
  return static_cast<int>(asked == 0 ? cores : std::min(asked, cores));
}

SourceOptions Job::source_options() const {
  const Arguments& given = arguments();
  return {.path = state_->request.source,
          .layer = state_->request.source_layer,
          .layers = state_->request.layers,
          .wanted = wanted_for(given.operation().source),
          .where = given.text("where"),
          .sql = given.text("sql"),
          .dialect = given.text("dialect"),
          .spat = given.extent("spat"),
          .select = given.has("select") ? std::optional(given.texts("select")) : std::nullopt,
          .s_srs = given.text("s_srs"),
          .open_options = given.texts("oo"),
          .needed_fields = fields_named(given, ""),
          .later_filters = conditions_given(given),
          .tolerance = given.distance("tolerance")};
}

Source& Job::source() {
  if (state_->source) return *state_->source;
  try {
    return state_->source.emplace(source_options(), report());
  } catch (const InputError& error) {
    const bool looks_swapped = state_->request.source_layer == nullptr && !destination().empty() &&
                               !path_exists(state_->request.source) && path_exists(destination());
    if (!looks_swapped) throw;
    throw InputError(std::string(error.what()) + " (the destination comes first, then the source)");
  }
}

Source* Job::dataset(std::string_view option, bool keeps_empty) {
  const Arguments& given = arguments();
  if (!given.has(option)) return nullptr;
  const std::string name(option);
  if (const auto open = state_->datasets.find(name); open != state_->datasets.end()) {
    return &open->second;
  }
  SourceOptions options{.path = given.text(name),
                        .layers = given.texts(name + "-layer"),
                        .wanted = wanted_for(find_option(given.operation(), name).geometry),
                        .s_srs = given.text(name + "-srs"),
                        .open_options = given.texts(name + "-oo"),
                        .needed_fields = fields_named(given, name),
                        .tolerance = given.distance("tolerance"),
                        .flag = "-" + name,
                        .target = source().crs(),
                        .keeps_empty = keeps_empty};
  for (const auto& [key, layer] : state_->request.option_layers) {
    if (is_same_name(key, name)) options.layer = layer;
  }
  return &state_->datasets.try_emplace(name, options, report()).first->second;
}

const PlaneChooser& Job::planes() {
  if (!state_->planes) {
    const bool has_result = definition().description.output != OutputKind::report;
    const PlaneOptions options{.is_planar = arguments().flag("planar"),
                               .t_srs = has_result ? arguments().text("t_srs") : "",
                               .tolerance = arguments().distance("tolerance")};
    state_->planes.emplace(source().crs(), options, report());
  }
  return *state_->planes;
}

std::optional<double> Job::length(std::string_view option, const Plane& plane) const {
  const std::vector<double> values = lengths(option, plane);
  return values.empty() ? std::nullopt : std::optional(values.front());
}

std::vector<double> Job::lengths(std::string_view option, const Plane& plane) const {
  std::vector<double> values;
  for (const Distance& given : arguments().distances(option)) {
    try {
      values.push_back(plane.length(given));
    } catch (const UsageError& error) {
      throw UsageError("-" + std::string(option) + ": " + error.what());
    }
  }
  return values;
}

Progress Job::stage(double from, double to) {
  return [this, from, to](double done) { return state_->relay.advance(from + (to - from) * done); };
}

void Job::advance(double done) {
  if (!state_->relay.advance(done)) throw Cancelled();
}

const std::vector<LayerSpec>& Job::layers() {
  if (!state_->layers.empty()) return state_->layers;
  std::vector<LayerSpec> specs = definition().layers(*this);
  const std::string name = arguments().has("nln") ? arguments().text("nln")
                                                  : with_underscores(definition().description.name);
  for (LayerSpec& spec : specs) {
    spec.name = &spec == &specs.front() ? name : name + "_" + spec.name;
    if (!spec.crs.is_known()) spec.crs = planes().output_crs();
  }
  return state_->layers = std::move(specs);
}

RowWriter& Job::output(std::size_t layer) {
  state_->outputs.value().move_to(layer, layers());
  return *state_->outputs;
}

Outcome Job::run() {
  check_destination(state_->request, definition().description);
  Outcome outcome;
  try {
    tbb::task_arena(threads()).execute([&] {
      advance(0);
      planes();
      state_->open_sinks();
      if (arguments().has("tile") && !can_be_tiled(*this)) {
        report().warn(
            "-tile is ignored: it serves cells, edges, nearest and raster, and service-area "
            "without -facilities");
      }
      if (definition().description.output == OutputKind::report) {
        Findings findings = definition().report(*this);
        outcome.report = std::move(findings.text);
        outcome.is_sound = findings.is_sound;
      } else if (state_->outputs) {
        const std::size_t last_layer = layers().size() - 1;
        definition().write(*this);
        output(last_layer);  // A layer with no rows is still made.
        outcome.rows = state_->outputs->rows();
      } else {
        definition().write(*this);
      }
      state_->commit();
    });
  } catch (...) {
    state_->relay.flush();
    state_->relay.rethrow_failure();
    throw;
  }
  state_->relay.flush();
  outcome.warnings = state_->relay.warnings();
  outcome.notes = state_->notes;
  if (GDALDataset* const dataset = state_->request.destination_dataset) {
    outcome.layer = dataset->GetLayerByName(layers().front().name.c_str());
  }
  return outcome;
}

DatasetPtr Job::open_raster() {
  DatasetPtr raster =
      tbb::task_arena(threads()).execute([&] { return definition().open_raster(*this); });
  report().finish(nullptr);
  state_->relay.flush();
  return raster;
}

void advance(const Progress& progress, double done) {
  if (progress && !progress(done)) throw Cancelled();
}

}  // namespace svd::detail
