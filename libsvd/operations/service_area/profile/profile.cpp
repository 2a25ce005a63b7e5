#include "operations/service_area/profile/profile.hpp"

#include <filesystem>
#include <fstream>
#include <iterator>
#include <sstream>

#include "base/message.hpp"
#include "base/names.hpp"
#include "base/sorting.hpp"
#include "operations/service_area/profile/amounts.hpp"

namespace svd::detail {
namespace {

constexpr std::pair<std::string_view, std::string_view> built_in_profiles[] = {
#include "built_in_profiles.inc"
};

struct Section {
  std::string_view name;
  TagRules Profile::*rules = nullptr;
  bool has_speeds = false;
};

constexpr Section sections[] = {{"settings"},
                                {"ways", &Profile::ways, true},
                                {"ways if allowed", &Profile::ways_if_allowed, true},
                                {"closed", &Profile::closed},
                                {"slower", &Profile::slower, true},
                                {"maxspeed words", &Profile::maxspeed_words, true},
                                {"one way", &Profile::one_way},
                                {"both ways", &Profile::both_ways},
                                {"squares", &Profile::squares},
                                {"no access to land", &Profile::no_access},
                                {"barriers", &Profile::barriers}};

std::vector<std::string> words_of(std::string_view text) {
  std::istringstream stream{std::string(text)};
  return {std::istream_iterator<std::string>(stream), {}};
}

class ProfileParser {
 public:
  explicit ProfileParser(const std::string& name) { profile_.name = name; }

  Profile parse(std::string_view text) {
    if (constexpr std::string_view mark = "\xEF\xBB\xBF"; text.starts_with(mark))
      text.remove_prefix(mark.size());
    profile_.maxspeed_key = directed_key("maxspeed");
    profile_.duration_key = key("duration");
    for (const std::string& whole : split_list(text, '\n')) {
      ++line_number_;
      const std::string_view line = trim_spaces(std::string_view(whole).substr(0, whole.find('#')));
      if (line.empty()) continue;
      if (line.starts_with('[') && line.ends_with(']')) {
        open_section(line.substr(1, line.size() - 2));
      } else if (section_ == nullptr) {
        refuse("a section, such as [ways], must come first");
      } else if (section_->rules == nullptr) {
        read_setting(line);
      } else {
        read_rule(line);
      }
    }
    if (profile_.ways.empty() && profile_.ways_if_allowed.empty()) {
      throw UsageError("{profile}: "_msg + profile_.name + " opens no way; list some under [ways]");
    }
    return std::move(profile_);
  }

 private:
  [[noreturn]] void refuse(const std::string& fault) const {
    throw UsageError("{profile}: line "_msg + std::to_string(line_number_) + " of " +
                     profile_.name + ": " + fault);
  }

  TagKey key(const std::string& name) {
    const auto [entry, is_new] = profile_.key_numbers.try_emplace(name, profile_.keys.size());
    if (is_new) profile_.keys.push_back(name);
    return entry->second;
  }

  DirectedKey directed_key(const std::string& name) {
    return {key(name), {key(name + ":forward"), key(name + ":backward")}};
  }

  double speed_of(std::string_view text) const {
    const std::optional<double> speed = parse_speed(text);
    if (!(speed > 0)) refuse("a speed above 0 is needed, not " + quote_excerpt(text));
    return *speed;
  }

  void open_section(std::string_view name) {
    std::vector<std::string> names;
    for (const Section& section : sections) {
      section_ = &section;
      if (is_same_name(section.name, trim_spaces(name))) return;
      names.emplace_back(section.name);
    }
    refuse("there is no section " + quote_excerpt(name) + "; choose from " + joined(names));
  }

  void read_setting(std::string_view line) {
    const std::size_t equals = line.find('=');
    if (equals == std::string_view::npos) refuse("a setting is NAME = VALUE");
    const std::string name = to_lower(trim_spaces(line.substr(0, equals)));
    const std::string_view value = trim_spaces(line.substr(equals + 1));
    if (name == "mode" || name == "access") {
      auto& keys = name == "mode" ? profile_.mode_keys : profile_.access_keys;
      for (const std::string& word : words_of(value)) keys.push_back(directed_key(word));
    } else if (name == "allowed" || name == "forbidden") {
      (name == "allowed" ? profile_.allowed : profile_.forbidden) = words_of(value);
    } else if (name == "oneway") {
      for (const std::string& word : words_of(value)) profile_.oneway_keys.push_back(key(word));
    } else if (name == "turns") {
      profile_.turn_modes = words_of(value);
    } else if (name == "maxspeed") {
      if (value != "use" && value != "limit" && value != "ignore")
        refuse("maxspeed is use, limit or ignore");
      profile_.maxspeed_use = value == "use" ? MaxspeedUse::use : MaxspeedUse::ignore;
      if (value == "limit") profile_.maxspeed_use = MaxspeedUse::limit;
    } else if (name == "speed_factor") {
      profile_.speed_factor = parse_amount(value).value_or(0);
      if (profile_.speed_factor <= 0) refuse("speed_factor needs a number above 0");
    } else if (name == "off_road") {
      if (value != "none") profile_.off_road_speed = speed_of(value);
    } else {
      refuse("there is no setting " + quote_excerpt(name) +
             "; choose from mode, access, allowed, forbidden, oneway, turns, maxspeed, "
             "speed_factor, off_road");
    }
  }

  void read_rule(std::string_view line) {
    TagRule rule;
    std::string rest;
    for (const std::string& word : words_of(line)) {
      const std::size_t equals = word.find('=');
      if (equals == std::string::npos || equals == 0) {
        rest += word;
        continue;
      }
      rule.tests.push_back({key(word.substr(0, equals)), split_list(word.substr(equals + 1), '|')});
      if (rule.tests.back().values.empty()) rule.tests.back().values.emplace_back();
    }
    if (rule.tests.empty() || (!section_->has_speeds && !rest.empty())) {
      refuse("a condition is tags such as highway=service, with no space round the equals sign");
    }
    if (section_->has_speeds) rule.speed = speed_of(rest);
    (profile_.*section_->rules).push_back(std::move(rule));
  }

  Profile profile_;
  const Section* section_ = nullptr;
  int line_number_ = 0;
};

}  // namespace

const TagRule* first_match(const TagRules& rules, const TagValues& values) {
  const auto holds = [&](const TagTest& test) {
    const std::string& value = values[test.key];
    return std::ranges::any_of(test.values, [&](const std::string& wanted) {
      return wanted == value ||
             (!value.empty() && wanted == std::string_view("*") && value != "no");
    });
  };
  const auto rule = std::ranges::find_if(
      rules, [&](const TagRule& one) { return std::ranges::all_of(one.tests, holds); });
  return rule == rules.end() ? nullptr : &*rule;
}

std::vector<std::string> Profile::way_keys() const {
  std::vector<std::string> found;
  for (const TagRules* rules : {&ways, &ways_if_allowed}) {
    for (const TagRule& rule : *rules) {
      for (const TagTest& test : rule.tests) found.push_back(keys[test.key]);
    }
  }
  sort_unique(found);
  return found;
}

Profile load_profile(const std::string& name) {
  for (const auto& [own_name, text] : built_in_profiles) {
    if (is_same_name(name, own_name)) return ProfileParser(std::string(own_name)).parse(text);
  }
  const std::filesystem::path path(std::u8string(name.begin(), name.end()));
  std::error_code ignored;
  std::ifstream file;
  if (!std::filesystem::is_directory(path, ignored)) file.open(path, std::ios::binary);
  if (!file.is_open()) {
    throw UsageError(
        "{profile} needs car, bike, foot or the path of a profile; there is no file "_msg +
        quote_excerpt(name));
  }
  constexpr std::size_t most_bytes = 1 << 20;
  std::string text(most_bytes, '\0');
  text.resize(static_cast<std::size_t>(file.read(text.data(), most_bytes).gcount()));
  if (text.size() == most_bytes)
    throw UsageError("{profile}: "_msg + name + " is too long to be a profile");
  return ProfileParser(name).parse(text);
}

}  // namespace svd::detail
