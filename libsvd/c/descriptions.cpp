// The operations' descriptions as JSON.
#include "c/descriptions.hpp"

#include <array>
#include <cmath>

#include "base/text.hpp"
#include "c/boundary.hpp"
#include "job/records/packed_value.hpp"

namespace svd::detail::c {
namespace {

// In the order of each enumeration.
constexpr std::array kind_names{"flag",  "integer", "number", "distance",    "text",   "choice",
                                "field", "dataset", "layer",  "destination", "extent", "setting"};
constexpr std::array group_names{"own", "work", "reading", "writing"};
constexpr std::array geometry_names{"any", "points", "lines", "polygons"};
constexpr std::array output_names{"vector", "raster", "report"};
static_assert(kind_names.size() == static_cast<std::size_t>(OptionKind::setting) + 1);

template <typename Names, typename Enumeration>
std::string json_name(const Names& names, Enumeration value) {
  return json_string(names.at(static_cast<std::size_t>(value)));
}

std::string json_boolean(bool value) { return value ? "true" : "false"; }

using JsonMembers = std::vector<std::pair<std::string, std::string>>;

std::string json_object(const JsonMembers& members) {
  std::vector<std::string> texts;
  for (const auto& [key, value] : members) texts.push_back(json_string(key) + ':' + value);
  return '{' + joined(texts, ",") + '}';
}

std::string option_as_json(const Option& option) {
  return json_object(
      {{"name", json_string(option.name)},
       {"kind", json_name(kind_names, option.kind)},
       {"value_name", json_string(option.value_name)},
       {"label", json_string(option.label)},
       {"help", json_string(option.help)},
       {"default", json_string(option.default_value)},
       {"choices", json_array(option.choices, json_string)},
       {"count", std::to_string(option.count)},
       {"is_list", json_boolean(option.is_list)},
       {"minimum", std::isfinite(option.minimum) ? number_text(option.minimum) : "null"},
       {"is_positive", json_boolean(option.is_positive)},
       {"is_required", json_boolean(option.is_required)},
       {"is_advanced", json_boolean(option.is_advanced)},
       {"parent", json_string(option.parent)},
       {"geometry", json_name(geometry_names, option.geometry)},
       {"group", json_name(group_names, option.group)},
       {"alias", json_string(option.alias)},
       {"needs_gdal", json_boolean(needs_gdal(option))}});
}

std::string operation_as_json(const Operation& operation) {
  JsonMembers fields;
  for (const auto& [name, help] : operation.fields) fields.emplace_back(name, json_string(help));
  return json_object({{"name", json_string(operation.name)},
                      {"title", json_string(operation.title)},
                      {"summary", json_string(operation.summary)},
                      {"help", json_string(operation.help)},
                      {"source", json_name(geometry_names, operation.source)},
                      {"output", json_name(output_names, operation.output)},
                      {"output_geometry", json_name(geometry_names, operation.output_geometry)},
                      {"options", json_array(operation.options, option_as_json)},
                      {"fields", json_object(fields)},
                      {"can_be_tiled", json_boolean(operation.can_be_tiled)}});
}

}  // namespace

bool needs_gdal(const Option& option) {
  if (option.name == "where" || option.name == "select" || option.name == "nln") return false;
  return option.group == OptionGroup::reading || option.group == OptionGroup::writing ||
         option.kind == OptionKind::destination;
}

extern "C" {

svd_error* svd_operations(const char** json) {
  return guarded([&] {
    static const std::string text = json_array(operations(), operation_as_json);
    *required(json, "json") = text.c_str();
  });
}

svd_error* svd_operation_find(const char* operation, const char** name) {
  return guarded([&] {
    *required(name, "name") = find_operation(required(operation, "operation")).name.c_str();
  });
}

svd_error* svd_option_find(const char* operation, const char* option, const char** name) {
  return guarded([&] {
    const Operation& found = find_operation(required(operation, "operation"));
    *required(name, "name") = find_option(found, required(option, "option")).name.c_str();
  });
}

}  // extern "C"

}  // namespace svd::detail::c
