#include "operations/service_area/profile/tag_meaning.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "operations/service_area/profile/amounts.hpp"

namespace svd::detail {
namespace {

bool is_among(const std::vector<std::string>& list, const std::string& value) {
  return std::ranges::find(list, value) != list.end();
}

const std::string& directed_value(const TagValues& values, const DirectedKey& key,
                                  std::size_t direction) {
  const std::string& own = values[key.directed[direction]];
  return own.empty() ? values[key.both] : own;
}

// Whether the first of the keys that says anything allows travel.
std::optional<bool> permission(const Profile& profile, const std::vector<DirectedKey>& keys,
                               const TagValues& values, std::size_t direction) {
  for (const DirectedKey& key : keys) {
    const std::string& value = directed_value(values, key, direction);
    if (value.empty()) continue;
    const std::vector<std::string> items = listed_values(value);
    const auto has_one_of = [&](const std::vector<std::string>& list) {
      return std::ranges::find_first_of(items, list) != items.end();
    };
    if (has_one_of(profile.allowed)) return true;
    if (has_one_of(profile.forbidden)) return false;
  }
  return std::nullopt;
}

Direction direction_of(const Profile& profile, const TagValues& values) {
  if (first_match(profile.both_ways, values) != nullptr) return Direction::both;
  for (const TagKey key : profile.oneway_keys) {
    const std::string& value = values[key];
    if (value == "yes" || value == "true" || value == "1") return Direction::forward;
    if (value == "-1" || value == "reverse") return Direction::backward;
    if (!value.empty()) return Direction::both;
  }
  return first_match(profile.one_way, values) != nullptr ? Direction::forward : Direction::both;
}

std::optional<double> speed_limit(const Profile& profile, const std::string& value) {
  if (value.empty() || profile.maxspeed_use == MaxspeedUse::ignore) return std::nullopt;
  if (const std::optional<double> speed = parse_mean_speed(value); speed > 0) return speed;
  const std::string word = value.substr(value.find(':') + 1);
  for (const TagRule& rule : profile.maxspeed_words) {
    const std::vector<std::string>& words = rule.tests.front().values;
    if (is_among(words, value) || is_among(words, word)) return rule.speed;
  }
  return std::nullopt;
}

}  // namespace

std::optional<WayUse> use_of_way(const Profile& profile, const TagValues& values,
                                 std::optional<double> default_speed) {
  const TagRule* rule = first_match(profile.ways, values);
  const bool is_open_by_default = rule != nullptr;
  if (!is_open_by_default) rule = first_match(profile.ways_if_allowed, values);
  if (rule == nullptr || first_match(profile.closed, values) != nullptr) return std::nullopt;

  WayUse use{.direction = direction_of(profile, values),
             .minutes = parse_duration(values[profile.duration_key]),
             .gives_access = first_match(profile.no_access, values) == nullptr,
             .is_square = first_match(profile.squares, values) != nullptr};
  const TagRule* slower = first_match(profile.slower, values);
  for (std::size_t direction = 0; direction < 2; ++direction) {
    use.is_open[direction] =
        permission(profile, profile.mode_keys, values, direction)
            .value_or(is_open_by_default &&
                      permission(profile, profile.access_keys, values, direction).value_or(true));
    double speed = default_speed.value_or(rule->speed);
    if (const auto limit =
            speed_limit(profile, directed_value(values, profile.maxspeed_key, direction)))
      speed = profile.maxspeed_use == MaxspeedUse::use ? *limit : std::min(speed, *limit);
    if (slower != nullptr) speed = std::min(speed, slower->speed);
    use.speeds[direction] = speed * profile.speed_factor;
  }
  return use.is_open[0] || use.is_open[1] ? std::optional(use) : std::nullopt;
}

bool is_blocking(const Profile& profile, const TagValues& barrier) {
  std::optional<bool> is_open = permission(profile, profile.mode_keys, barrier, 0);
  if (!is_open) is_open = permission(profile, profile.access_keys, barrier, 0);
  return !is_open.value_or(first_match(profile.barriers, barrier) == nullptr);
}

TurnKind kind_of_turn(const Profile& profile, const OsmTags& restriction) {
  const auto value_of_key = [&](const std::string& key) {
    const auto tag = std::ranges::find(restriction, key, &OsmTags::value_type::first);
    return tag == restriction.end() ? std::string() : tag->second;
  };
  std::string value;
  for (const std::string& mode : profile.turn_modes) {
    if (is_among(split_list(value_of_key("except"), ';'), mode)) return TurnKind::none;
    if (value.empty()) value = value_of_key("restriction:" + mode);
  }
  if (value.empty() && !profile.turn_modes.empty() && value_of_key("type") == "restriction")
    value = value_of_key("restriction");
  if (value.ends_with("_on_red")) return TurnKind::none;
  if (value.starts_with("only_")) return TurnKind::only;
  return value.starts_with("no_") ? TurnKind::forbidden : TurnKind::none;
}

TagValues values_of(const Profile& profile, const OsmTags& tags) {
  TagValues values(profile.keys.size());
  for (const auto& [key, value] : tags) {
    if (const auto found = profile.key_numbers.find(key); found != profile.key_numbers.end())
      values[found->second] = value;
  }
  return values;
}

}  // namespace svd::detail
