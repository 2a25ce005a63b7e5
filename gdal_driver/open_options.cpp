#include "gdal_driver/open_options.hpp"

#include <cpl_conv.h>
#include <cpl_minixml.h>
#include <cpl_string.h>

#include <algorithm>
#include <map>
#include <utility>

#include "base/names.hpp"
#include "gis/ogr/gdal_support.hpp"
#include "gis/ogr/staging.hpp"

namespace svd::detail::driver {
namespace {

// GDAL's own programs pass these to whichever driver they meet. QGIS adds the last two if a name
// ends in .gpkg or .gml.
constexpr const char* options_of_gdal[] = {
    "NATIVE_DATA",          "OVERVIEW_LEVEL", "VALIDATE_OPEN_OPTIONS",
    "MAY_USE_ARROW_STREAM", "NOLOCK",         "FORCE_SRS_DETECTION"};

std::string in_capitals(const std::string& flag) {
  return CPLString(with_underscores(flag)).toupper();
}

// The caller stores the result, so of the flags for writing only the CRS is left.
bool is_open_option(const Operation& operation, const Option& option) {
  return operation.output != OutputKind::report &&
         (option.group != OptionGroup::writing || option.name == "t_srs");
}

std::vector<std::string> open_option_names() {
  std::vector<std::string> names{"LAYER"};
  for (const Operation& operation : operations()) {
    for (const Option& option : operation.options) {
      if (is_open_option(operation, option)) names.push_back(in_capitals(option.name));
    }
  }
  return names;
}

// A help text, with each flag in it spelt as an open option.
std::string with_open_option_names(const std::string& message) {
  static const std::vector<std::string> names = open_option_names();
  std::string result;
  for (std::size_t i = 0; i < message.size();) {
    if (message[i] == '-' && (i == 0 || message[i - 1] == ' ' || message[i - 1] == '(')) {
      const std::size_t end =
          std::min(message.find_first_not_of("abcdefghijklmnopqrstuvwxyz_-", i), message.size());
      const std::string name = in_capitals(message.substr(i + 1, end - i - 1));
      if (std::count(names.begin(), names.end(), name) > 0) {
        result += name;
        i = end;
        continue;
      }
    }
    result += message[i++];
  }
  return result;
}

// A layer is computed when first read, and by then the program may be in another folder.
std::string anchored(const std::string& path) {
  if (CPLIsFilenameRelative(path.c_str()) == FALSE || !path_exists(path)) return path;
  const GdalText folder(CPLGetCurrentDir());
  return folder ? std::string(folder.get()) + "/" + path : path;
}

CPLXMLNode* add_xml_option(CPLXMLNode* list, const std::string& name, const char* type,
                           const std::string& description) {
  CPLXMLNode* const node = CPLCreateXMLNode(list, CXT_Element, "Option");
  CPLAddXMLAttributeAndValue(node, "name", name.c_str());
  CPLAddXMLAttributeAndValue(node, "type", type);
  CPLAddXMLAttributeAndValue(node, "description", description.c_str());
  return node;
}

struct OptionUse {
  const Operation* operation;
  const Option* option;
};

// Operations may share a name for options that differ, so only what holds for all is stated.
void describe_uses(CPLXMLNode* list, const std::vector<OptionUse>& uses) {
  const Option& first = *uses.front().option;
  const auto holds_for_all = [&](auto test) {
    return std::all_of(uses.begin(), uses.end(), [&](const OptionUse& use) { return test(use); });
  };
  std::map<std::string, std::vector<std::string>> takers_by_help;
  for (const auto& [operation, option] : uses) {
    takers_by_help[option->help].push_back(with_underscores(operation->name));
  }
  std::vector<std::string> sentences;
  for (const auto& [help, takers] : takers_by_help) {
    const bool is_own = first.group == OptionGroup::own;
    sentences.push_back((is_own ? joined(takers, ", ") + ": " : "") + with_open_option_names(help));
  }

  const bool is_uniform = holds_for_all([&](const OptionUse& use) {
    return use.option->kind == first.kind && use.option->choices == first.choices &&
           use.option->default_value == first.default_value;
  });
  const bool is_choice = is_uniform && first.kind == OptionKind::choice;
  const char* type = is_choice ? "string-select" : "string";
  if (is_uniform && first.kind == OptionKind::flag) type = "boolean";
  CPLXMLNode* const node =
      add_xml_option(list, in_capitals(first.name), type, joined(sentences, " "));
  if (is_uniform && !first.default_value.empty()) {
    CPLAddXMLAttributeAndValue(node, "default", first.default_value.c_str());
  }
  for (const OutputKind output : {OutputKind::vector, OutputKind::raster}) {
    if (holds_for_all([&](const OptionUse& use) { return use.operation->output == output; })) {
      CPLAddXMLAttributeAndValue(node, "scope", output == OutputKind::vector ? "vector" : "raster");
    }
  }
  if (!is_choice) return;
  for (const std::string& choice : first.choices) {
    CPLCreateXMLElementAndValue(node, "Value", choice.c_str());
  }
}

}  // namespace

const Option* open_option_of(const Operation& operation, std::string_view name) {
  for (const Option& option : operation.options) {
    if (is_open_option(operation, option) && is_same_name(option.name, name)) return &option;
  }
  return nullptr;
}

std::string open_option_list() {
  std::map<std::string, std::vector<OptionUse>> uses;
  for (const Operation& operation : operations()) {
    for (const Option& option : operation.options) {
      if (is_open_option(operation, option)) uses[option.name].push_back({&operation, &option});
    }
  }
  const CPLXMLTreeCloser list(CPLCreateXMLNode(nullptr, CXT_Element, "OpenOptionList"));
  add_xml_option(list.get(), "LAYER", "string", "The source's layer. May be repeated.");
  for (const auto& [name, uses_of_name] : uses) describe_uses(list.get(), uses_of_name);
  return GdalText(CPLSerializeXMLTree(list.get())).get();
}

std::string spell_open_option(std::string_view id, std::string_view value) {
  return in_capitals(std::string(id)) + (value.empty() ? "" : "=") + std::string(value);
}

Settings::Settings(std::string_view name, const std::vector<std::string>& open_options)
    : connection_(parse_connection(name, open_options)) {
  connection_.source = anchored(connection_.source);
  for (const auto& [key, value] : std::exchange(connection_.options, {})) add(key, value);
}

void Settings::add(const std::string& name, const std::string& value) {
  const auto is_this = [&](std::string_view other) { return is_same_name(name, other); };
  if (std::any_of(std::begin(options_of_gdal), std::end(options_of_gdal), is_this)) return;
  if (is_this("LAYER")) {
    layers_.push_back(value);
    return;
  }
  const std::vector<std::string> names = open_option_names();
  if (std::none_of(names.begin(), names.end(), is_this)) {
    const std::string closest = closest_name(name, names);
    throw UsageError(
        "there is no open option " + name + "; " +
        (closest.empty() ? "'ogrinfo --format SVD' lists them" : "did you mean " + closest + "?"));
  }
  connection_.options.emplace_back(in_capitals(name), value);
}

Request Settings::request_for(const Operation& operation) const {
  Request request{.operation = operation.name,
                  .source = connection_.source,
                  .layers = layers_,
                  .spell_option = spell_open_option};
  for (const auto& [name, value] : connection_.options) {
    if (const Option* option = open_option_of(operation, name)) {
      const bool is_path = option->kind == OptionKind::dataset;
      request.options.emplace_back(option->name, is_path ? anchored(value) : value);
    }
  }
  return request;
}

std::vector<std::string> Settings::names() const {
  std::vector<std::string> given;
  for (const auto& [name, value] : connection_.options) given.push_back(name);
  return given;
}

}  // namespace svd::detail::driver
