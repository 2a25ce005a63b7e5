#include "gis/read/osm_tags.hpp"

#include <cpl_conv.h>

#include <algorithm>
#include <cctype>
#include <sstream>
#include <vector>

#include "base/text.hpp"
#include "gis/ogr/encoding.hpp"

namespace svd::detail {
namespace {

bool is_tag_letter(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

// The names in an SQL expression that are neither in a string nor those of a function.
void add_names_in(std::string_view sql, std::vector<std::string>& names) {
  while (!sql.empty()) {
    std::size_t length = 1;
    if (sql.front() == '\'' || sql.front() == '"') {
      length = std::min(sql.find(sql.front(), 1), sql.size() - 1) + 1;
      if (sql.front() == '"' && length > 2) names.emplace_back(sql.substr(1, length - 2));
    } else if (is_tag_letter(sql.front())) {
      length = std::ranges::find_if_not(sql, is_tag_letter) - sql.begin();
      if (!trim_spaces(sql.substr(length)).starts_with('(')) {
        names.push_back(to_lower(sql.substr(0, length)));
      }
    }
    sql.remove_prefix(length);
  }
}

bool could_be_tag(const std::string& name) {
  constexpr std::string_view others =
      " all and as asc between bigint boolean by case character cross desc distinct else end "
      "escape "
      "false fid float from geometry glob group having ilike in inner integer is join left like "
      "limit "
      "lines multilinestrings multipolygons not null numeric offset on or order other_relations "
      "other_tags all_tags points real rowid select text then true union when where z_order ";
  return !name.empty() && std::isalpha(static_cast<unsigned char>(name.front())) != 0 &&
         std::ranges::all_of(name,
                             [](char c) { return is_tag_letter(c) || c == ':' || c == '-'; }) &&
         !name.starts_with("osm_") && !name.starts_with("ogr_") &&
         others.find(' ' + to_lower(name) + ' ') == std::string_view::npos;
}

}  // namespace

std::vector<std::string> named_tags(const SourceOptions& options,
                                    const std::vector<std::string>& fields) {
  std::vector<std::string> tags = options.select.value_or(std::vector<std::string>());
  tags.insert(tags.end(), fields.begin(), fields.end());
  add_names_in(options.where, tags);
  add_names_in(options.sql, tags);
  for (const std::string& filter : options.read.later_filters) add_names_in(filter, tags);
  std::erase_if(tags, [](const std::string& tag) { return !could_be_tag(tag); });
  return tags;
}

std::string osm_configuration(const SourceOptions& options) {
  const auto& roads = options.read.osm_roads;
  const std::vector<std::string> tags =
      named_tags(options, roads ? roads->columns : options.read.needed_fields);
  const char* path = CPLGetConfigOption("OSM_CONFIG_FILE", CPLFindFile("gdal", "osmconf.ini"));
  if (tags.empty() || path == nullptr) return {};
  // GDAL would rename `addr:street` to `addr_street`, which no filter on that tag would find.
  const bool keeps_colons = std::ranges::any_of(
      tags, [](const std::string& tag) { return tag.find(':') != std::string::npos; });
  std::string configuration = keeps_colons ? "attribute_name_laundering=no\n" : "";
  std::istringstream lines(read_whole_file(path));
  for (std::string line; std::getline(lines, line);) {
    line = std::string(trim_spaces(line));
    if (constexpr std::string_view key = "attributes="; line.starts_with(key)) {
      for (const std::string& tag : tags) {
        const std::string listed = ',' + to_lower(line.substr(key.size())) + ',';
        if (listed.find(',' + to_lower(tag) + ',') == std::string::npos) line += ',' + tag;
      }
    } else if (keeps_colons && line.starts_with("attribute_name_laundering")) {
      continue;
    }
    configuration += line + '\n';
  }
  return configuration;
}

}  // namespace svd::detail
