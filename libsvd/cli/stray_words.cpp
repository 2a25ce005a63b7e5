#include "cli/stray_words.hpp"

#include <optional>
#include <utility>

#include "base/text.hpp"

namespace svd::detail::cli {
namespace {

// As a value spells it.
std::optional<std::string> unit_named(std::string_view word) {
  for (const char* unit : {"mm", "cm", "m", "km", "ft", "yd", "mi", "nmi", "min", "h", "ha", "m2",
                           "km2", "mph", "km/h", "kmh", "knots"}) {
    if (equals_ignoring_case(word, unit)) return unit;
  }
  constexpr std::pair<std::string_view, const char*> names[] = {
      {"metres", "m"}, {"meters", "m"}, {"kilometres", "km"}, {"kilometers", "km"},
      {"feet", "ft"},  {"miles", "mi"}, {"minutes", "min"}};
  for (const auto& [name, unit] : names) {
    if (equals_ignoring_case(word, name)) return unit;
  }
  return std::nullopt;
}

bool is_amount(std::string_view text) {
  return !text.starts_with('-') && take_number(text) && (text.empty() || unit_named(text));
}

std::vector<std::string> items_of(const std::string& word) {
  std::vector<std::string> items = split_list(word, ',');
  std::erase(items, "");
  return items;
}

}  // namespace

std::string advice_on_stray_words(const Option& option, const std::string& value,
                                  std::span<const std::string> next) {
  std::vector<std::string> items = items_of(value);
  std::vector<std::string> strays;
  bool is_open = value.ends_with(',');
  for (const std::string& word : next) {
    if (items.empty() || word.empty() || word.starts_with('-')) break;
    if (word.find_first_of(":=") != std::string::npos)
      break;  // A connection, perhaps with a secret.
    const std::vector<std::string> more = items_of(word);
    const std::optional<std::string> unit = more.size() == 1 ? unit_named(more[0]) : std::nullopt;
    const bool are_amounts = !more.empty() && is_amount(items.back()) && is_amount(more.front());
    if (unit && option.count == 1 && parse_number(items.back())) {
      for (std::string& item : items) item += parse_number(item) ? *unit : "";
    } else if (option.is_list && (is_open || are_amounts)) {
      items.insert(items.end(), more.begin(), more.end());
    } else {
      break;
    }
    strays.push_back(word);
    is_open = word.ends_with(',');
  }
  if (strays.empty()) return {};
  return quote_excerpt(joined(strays, " ")) + " was taken as a path or layer; as part of -" +
         option.name + ", write it with no spaces: -" + option.name + " " + joined(items, ",");
}

}  // namespace svd::detail::cli
