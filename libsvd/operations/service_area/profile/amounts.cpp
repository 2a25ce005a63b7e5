#include "operations/service_area/profile/amounts.hpp"

#include <cmath>
#include <utility>

#include "base/names.hpp"

namespace svd::detail {

std::optional<double> parse_amount(std::string_view text) {
  const std::optional<double> number = parse_number(trim_spaces(text));
  return number && std::isfinite(*number) ? number : std::nullopt;
}

std::optional<double> parse_speed(std::string_view text) {
  constexpr std::pair<std::string_view, double> units[] = {
      {"", 1},           {"km/h", 1},      {"kmh", 1},    {"kph", 1},  {"kmph", 1},
      {"mph", 1.609344}, {"knots", 1.852}, {"kn", 1.852}, {"m/s", 3.6}};
  text = trim_spaces(text);
  const std::optional<double> number = take_number(text);
  if (!number || !std::isfinite(*number)) return std::nullopt;
  for (const auto& [unit, kmh] : units) {
    if (is_same_name(trim_spaces(text), unit)) return *number * kmh;
  }
  return std::nullopt;
}

std::vector<std::string> listed_values(std::string_view text) {
  if (!text.starts_with('[') || !text.ends_with(']')) return split_list(text, ';');
  std::string items(text.substr(1, text.size() - 2));
  std::erase_if(items, [](char c) { return c == '\'' || c == '"'; });
  return split_list(items, ',');
}

std::optional<double> parse_mean_speed(std::string_view text) {
  if (const std::optional<double> speed = parse_speed(text)) return speed;
  double sum = 0;
  int count = 0;
  for (const std::string& value : listed_values(text)) {
    const std::optional<double> speed = parse_speed(value);
    if (speed && *speed < 0) return speed;
    sum += speed.value_or(0);
    count += speed > 0 ? 1 : 0;
  }
  return count > 0 ? std::optional(sum / count) : std::nullopt;
}

std::optional<double> parse_duration(std::string_view text) {
  const std::vector<std::string> parts = split_list(text, ':');
  if (parts.size() > 3) return std::nullopt;
  double minutes = 0;
  double unit = parts.size() == 1 ? 1 : 60;
  for (const std::string& part : parts) {
    const std::optional<double> number = parse_amount(part);
    if (!(number >= 0)) return std::nullopt;
    minutes += *number * unit;
    unit /= 60;
  }
  return minutes > 0 ? std::optional(minutes) : std::nullopt;
}

}  // namespace svd::detail
