#include "operations/service_area/profile/tag_fields.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "job/records/packed_value.hpp"
#include "operations/service_area/profile/amounts.hpp"

namespace svd::detail {
namespace {

// As it is; as GDAL launders it; and cut short for a shapefile, if that is still unmistakable.
std::vector<std::string> field_names_of(const std::string& key) {
  constexpr std::size_t shapefile_limit = 10;
  std::vector<std::string> names{key};
  std::string laundered = key;
  std::ranges::replace(laundered, ':', '_');
  if (laundered != key) names.push_back(laundered);
  const bool is_directed = key.ends_with(":forward") || key.ends_with(":backward");
  if (key.size() > shapefile_limit && (!is_directed || key.find(':') < shapefile_limit - 1)) {
    names.insert(names.end(),
                 {key.substr(0, shapefile_limit), laundered.substr(0, shapefile_limit)});
  }
  if (key == "highway") names.emplace_back("fclass");
  return names;
}

std::string field_text(const PackedValue& packed) {
  const Value value = plain_value(packed);
  if (const auto* words = std::get_if<std::string>(&value)) return std::string(trim_spaces(*words));
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return std::to_string(*whole);
  if (const auto* real = std::get_if<double>(&value)) return number_text(*real);
  return {};
}

// In OpenStreetMap's own words.
std::string tag_value(const std::string& key, std::string text) {
  if (text.starts_with('[') && !key.starts_with("maxspeed")) {
    const std::vector<std::string> values = listed_values(text);
    text = values.empty() ? "" : values.front();
  }
  if (text == "nan" || text == "None") return {};
  if (key.starts_with("oneway") && (text == "F" || text == "T")) return text == "F" ? "yes" : "-1";
  if (text == "T" || text == "True") return "yes";
  if (text == "F" || text == "B" || text == "False" || text == "0") return "no";
  return key == "highway" && text.starts_with("track_grade") ? "track" : text;
}

// Removes the next text in quotes, and gives it with its backslashes still in.
std::string_view take_quoted(std::string_view& text) {
  text.remove_prefix(std::min(text.find('"'), text.size() - 1) + 1);
  std::size_t end = 0;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  const std::string_view quoted = text.substr(0, end);
  text.remove_prefix(std::min(end + 1, text.size()));
  return quoted;
}

}  // namespace

std::vector<std::string> tag_field_names(const Profile& profile) {
  std::vector<std::string> names{"osm_id", "other_tags", "all_tags"};
  for (const std::string& key : profile.keys)
    std::ranges::copy(field_names_of(key), std::back_inserter(names));
  return names;
}

TagFields::TagFields(const Profile& profile, std::span<const Field> fields)
    : profile_(profile), keys_(fields.size(), not_a_tag), values_(profile.keys.size()) {
  const std::vector<std::string> way_keys = profile.way_keys();
  for (TagKey key = 0; key < profile.keys.size(); ++key) {
    for (const std::string& name : field_names_of(profile.keys[key])) {
      const std::optional<std::size_t> field = find_field(fields, name);
      if (!field || keys_[*field] != not_a_tag) continue;
      keys_[*field] = key;
      has_classes_ = has_classes_ || std::ranges::count(way_keys, profile.keys[key]) > 0;
      break;
    }
  }
  for (const char* name : {"other_tags", "all_tags"}) {
    if (const std::optional<std::size_t> field = find_field(fields, name)) {
      keys_[*field] = other_tags;
      has_classes_ = true;
    }
  }
}

const TagValues& TagFields::read(Record record) {
  for (std::string& value : values_) value.clear();
  for (const TagKey key : keys_) {
    const PackedValue packed = take_value(record);
    if (key == not_a_tag || packed.kind == Packed::null) continue;
    if (key == other_tags) {
      read_other_tags(packed.bytes);
    } else if (std::string value = tag_value(profile_.keys[key], field_text(packed));
               !value.empty()) {
      values_[key] = std::move(value);
    }
  }
  return values_;
}

// Both "key"=>"value" and JSON's "key":"value" are pairs of quoted texts.
void TagFields::read_other_tags(std::string_view text) {
  while (!text.empty()) {
    const auto key = profile_.key_numbers.find(take_quoted(text));
    if (text.empty()) return;
    const std::string_view value = take_quoted(text);
    if (key != profile_.key_numbers.end() && values_[key->second].empty())
      values_[key->second] = value;
  }
}

}  // namespace svd::detail
