#include "projection/distance.hpp"

#include <array>
#include <cmath>
#include <string>
#include <utility>

#include "base/message.hpp"
#include "base/text.hpp"
#include "svd/error.hpp"
#include "svd/geometry.hpp"

namespace svd::detail {

Distance parse_distance(std::string_view text, const std::string& option) {
  // "m" comes after the units that end with it.
  constexpr std::array<std::pair<std::string_view, double>, 8> units{{{"km", 1000},
                                                                      {"cm", 0.01},
                                                                      {"mm", 0.001},
                                                                      {"m", 1},
                                                                      {"ft", 0.3048},
                                                                      {"yd", 0.9144},
                                                                      {"nmi", 1852},
                                                                      {"mi", 1609.344}}};
  std::string number = to_lower(trim_spaces(text));
  Distance distance{.value = 1};
  for (const auto& [unit, metres] : units) {
    if (number.ends_with(unit)) {
      number.resize(number.size() - unit.size());
      distance = {.value = metres, .is_metres = true};
      break;
    }
  }
  const std::optional<double> value = parse_number(trim_spaces(number));
  if (!value || std::isnan(*value) || *value < 0 || *value > max_coordinate) {
    throw UsageError(mention(option) + ": " + quote_excerpt(text) +
                     " is not a distance; give a number that is not negative, with or without a "
                     "unit, such as 200, 500m, 2km, 300ft or 1mi");
  }
  return {distance.value * *value, distance.is_metres, option};
}

Distance parse_distance_or_time(std::string_view text, const std::string& option) {
  constexpr std::pair<std::string_view, double> units[] = {
      {"s", 1},        {"sec", 1},  {"seconds", 1}, {"min", 60},    {"mins", 60},   {"minute", 60},
      {"minutes", 60}, {"h", 3600}, {"hr", 3600},   {"hour", 3600}, {"hours", 3600}};
  std::string_view rest = trim_spaces(text);
  const std::optional<double> value = take_number(rest);
  for (const auto& [unit, seconds] : units) {
    if (!equals_ignoring_case(trim_spaces(rest), unit)) continue;
    if (!(value >= 0 && value <= max_coordinate)) {
      throw UsageError(
          mention(option) + ": " + quote_excerpt(text) +
          " is not a time; give a number that is not negative, such as 90s, 5min or 1h");
    }
    return {.value = seconds == 60 ? *value : *value * seconds / 60,
            .option = option,
            .is_minutes = true};
  }
  return parse_distance(text, option);
}

}  // namespace svd::detail
