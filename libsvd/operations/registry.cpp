#include "operations/registry.hpp"

#include "job/common_options.hpp"

#include "base/message.hpp"
#include "base/names.hpp"

namespace svd::detail {

Definition define_cells();
Definition define_edges();
Definition define_info();
Definition define_nearest();
Definition define_service_area();
Definition define_medial_axis();
Definition define_centerline();
Definition define_raster();

namespace {

// In the order in which help lists them.
constexpr Definition (*definers[])() = {
    define_cells,      define_edges,        define_nearest, define_medial_axis,
    define_centerline, define_service_area, define_raster,  define_info,
};

std::string usual_value_name(const Option& option) {
  using enum OptionKind;
  static const std::map<OptionKind, std::string> names{
      {integer, "N"},          {distance, "D"},
      {field, "FIELD"},        {dataset, "DATASET"},
      {layer, "LAYER"},        {destination, "DATASET"},
      {setting, "NAME=VALUE"}, {extent, "XMIN YMIN XMAX YMAX"}};
  return names.contains(option.kind) ? names.at(option.kind) : joined(option.choices, "|");
}

Definition completed(Definition definition) {
  add_common_options(definition.description);
  for (Option& option : definition.description.options) {
    if (option.kind == OptionKind::extent) option.count = 4;
    if (option.value_name.empty()) option.value_name = usual_value_name(option);
  }
  return definition;
}

const std::vector<Definition>& all_definitions() {
  static const std::vector<Definition> definitions = [] {
    std::vector<Definition> all;
    for (const auto define : definers) all.push_back(completed(define()));
    return all;
  }();
  return definitions;
}

bool answers_to(const Option& option, std::string_view name) {
  return is_same_name(option.name, name) ||
         (!option.alias.empty() && is_same_name(option.alias, name));
}

std::string advice_on_option(const Operation& operation, std::string_view name) {
  std::vector<std::string> takers;
  for (const Operation& other : operations()) {
    for (const Option& option : other.options) {
      if (answers_to(option, name)) takers.push_back(other.name);
    }
  }
  if (!takers.empty()) return "; it belongs to " + joined(takers, ", ");
  // Flags of ogr2ogr, which its users will try.
  if (is_same_name(name, "nlt")) {
    return "; the operation sets the geometry type, and the result can be converted with ogr2ogr "
           "-nlt";
  }
  if (is_same_name(name, "a_srs")) return "; give the source's CRS with {s_srs}"_msg;
  if (is_same_name(name, "skipfailures")) {
    return "; features that cannot be used are always skipped, and {rejects} lists them"_msg;
  }
  std::vector<std::string> names;
  for (const Option& option : operation.options) names.push_back(option.name);
  const std::string closest = closest_name(name, names);
  return closest.empty() ? "" : "; did you mean " + mention(closest) + "?";
}

const Definition& find_definition(std::string_view name) {
  std::vector<std::string> names;
  for (const Definition& definition : all_definitions()) {
    if (is_same_name(definition.description.name, name)) return definition;
    names.push_back(definition.description.name);
  }
  const std::string closest = closest_name(name, names);
  throw UsageError(
      "there is no operation '" + std::string(name) + "'; " +
      (closest.empty() ? "choose from " + joined(names, ", ") : "did you mean " + closest + "?"));
}

void add_doubts(const Definition& definition, Arguments& arguments) {
  for (const std::string& option : definition.unused_options) {
    if (!arguments.is_changed(option)) continue;
    arguments.add_warning(mention(option) + " is ignored, since " + definition.description.name +
                          " has no use for it");
  }
  if (arguments.has("dialect") && !arguments.has("sql")) {
    arguments.add_warning("{dialect} is ignored without {sql}"_msg);
  }
  if (definition.doubts == nullptr) return;
  for (std::string& doubt : definition.doubts(arguments)) arguments.add_warning(std::move(doubt));
}

}  // namespace

Plan plan_for(const Request& request, std::span<const std::string> held_datasets) {
  const Definition& named = find_definition(request.operation);
  Arguments arguments(named.description);
  for (const auto& [name, value] : request.options)
    arguments.add(find_option(named.description, name), value);
  for (const auto& [name, layer] : request.option_layers) {
    const Option& option = find_option(named.description, name);
    if (option.kind != OptionKind::dataset || layer == nullptr) {
      throw UsageError(mention(option.name) + " cannot be given this layer");
    }
    arguments.add_open_dataset(option);
  }
  for (const std::string& name : held_datasets)
    arguments.add_open_dataset(find_option(named.description, name));
  arguments.check_required();
  const std::string_view stand_in = named.stand_in != nullptr ? named.stand_in(arguments) : "";
  const Definition& definition = stand_in.empty() ? named : find_definition(stand_in);
  add_doubts(named, arguments);
  return {definition, std::move(arguments)};
}

}  // namespace svd::detail

namespace svd {

const std::vector<Operation>& operations() {
  static const std::vector<Operation> descriptions = [] {
    std::vector<Operation> all;
    for (const auto& definition : detail::all_definitions()) all.push_back(definition.description);
    return all;
  }();
  return descriptions;
}

const Operation& find_operation(std::string_view name) {
  return detail::find_definition(name).description;
}

const Option& find_option(const Operation& operation, std::string_view name) {
  for (const Option& option : operation.options) {
    if (detail::answers_to(option, name)) return option;
  }
  throw UsageError(operation.name + " has no option " + detail::mention(name) +
                   detail::advice_on_option(operation, name));
}

std::string version() { return SVD_VERSION; }

}  // namespace svd
