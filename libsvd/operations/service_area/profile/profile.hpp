// A travel profile: what OpenStreetMap's tags mean for one mode, as a file in profiles/ says it.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace svd::detail {

using TagKey = std::uint32_t;  // An index into Profile::keys.

// The value of each of a profile's keys; empty where there is none.
using TagValues = std::vector<std::string>;

struct TagTest {
  TagKey key = 0;
  std::vector<std::string> values;  // Any of them. "*" is anything but "no", and "" is no value.
};

struct TagRule {
  std::vector<TagTest> tests;
  double speed = 0;  // In the sections that have one.
};

using TagRules = std::vector<TagRule>;

// Null if none holds.
const TagRule* first_match(const TagRules& rules, const TagValues& values);

// A key, and its forms for one direction, such as maxspeed:forward and maxspeed:backward.
struct DirectedKey {
  TagKey both = 0;
  std::array<TagKey, 2> directed{};
};

enum class MaxspeedUse : std::uint8_t { use, limit, ignore };

struct Profile {
  std::string name;
  std::vector<std::string> keys;  // Of every tag that it reads.
  std::map<std::string, TagKey, std::less<>> key_numbers;

  std::vector<DirectedKey> mode_keys;
  std::vector<DirectedKey> access_keys;
  std::vector<std::string> allowed;
  std::vector<std::string> forbidden;
  std::vector<TagKey> oneway_keys;
  std::vector<std::string> turn_modes;
  MaxspeedUse maxspeed_use = MaxspeedUse::ignore;
  DirectedKey maxspeed_key;
  TagKey duration_key = 0;
  double speed_factor = 1;
  std::optional<double> off_road_speed;

  TagRules ways;
  TagRules ways_if_allowed;
  TagRules closed;
  TagRules slower;
  TagRules maxspeed_words;
  TagRules one_way;
  TagRules both_ways;
  TagRules squares;
  TagRules no_access;
  TagRules barriers;

  // Every way that it can use has a tag with one of these keys.
  [[nodiscard]] std::vector<std::string> way_keys() const;
};

// car, bike, foot, or the path of a file. Throws UsageError, which names the line at fault.
Profile load_profile(const std::string& name);

}  // namespace svd::detail
