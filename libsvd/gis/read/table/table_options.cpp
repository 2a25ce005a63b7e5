#include "gis/read/table/table_options.hpp"

#include <cpl_string.h>

#include <set>

#include "base/text.hpp"

namespace svd::detail {
namespace {

std::optional<char> option_letter(const SourceOptions& options, const char* name,
                                  std::initializer_list<std::pair<std::string, char>> choices) {
  const std::string given = option_value(options.open_options, name).value_or("AUTO");
  std::vector<std::string> names;
  for (const auto& [word, letter] : choices) {
    if (equals_ignoring_case(given, word) || given == std::string(1, letter)) return letter;
    names.push_back(word);
  }
  if (!equals_ignoring_case(given, "AUTO")) {
    throw UsageError(mention(options.open_option()) + ' ' + name + " takes one of " +
                     joined(names));
  }
  return std::nullopt;
}

}  // namespace

std::optional<char> given_separator(const SourceOptions& options) {
  return option_letter(
      options, "SEPARATOR",
      {{"COMMA", ','}, {"SEMICOLON", ';'}, {"TAB", '\t'}, {"PIPE", '|'}, {"SPACE", ' '}});
}

std::optional<char> given_decimal_mark(const SourceOptions& options) {
  return option_letter(options, "DECIMAL", {{"POINT", '.'}, {"COMMA", ','}});
}

std::optional<bool> given_y_first(const SourceOptions& options) {
  const std::optional<char> first =
      option_letter(options, "COORDINATE_ORDER", {{"LAT_LON", 'y'}, {"LON_LAT", 'x'}});
  return first ? std::optional(first == 'y') : std::nullopt;
}

void warn_of_unknown_options(const SourceOptions& options, OpenedSource& source) {
  const std::set<std::string> known{"x_possible_names",  "y_possible_names", "geom_possible_names",
                                    "keep_geom_columns", "autodetect_type",  "encoding",
                                    "separator",         "decimal",          "header_line",
                                    "headers",           "coordinate_order"};
  for (const std::string& option : options.open_options) {
    if (!known.contains(to_lower(option.substr(0, option.find('='))))) {
      source.warnings.push_back(mention(options.open_option()) + ' ' + option +
                                " does not apply to a table, and is ignored");
    }
  }
}

}  // namespace svd::detail
