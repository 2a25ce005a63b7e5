#include "gis/read/table/coordinate_text.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "gis/read/table/table_cells.hpp"

namespace svd::detail {
namespace {

constexpr std::size_t longest_coordinate_text = 100;

double step_of(std::string_view plain) {
  const std::size_t mark = plain.find('.');
  if (plain.find_first_of("eE") != std::string_view::npos) return 0;
  return mark == std::string_view::npos
             ? 1
             : std::pow(10.0, -static_cast<double>(plain.size() - mark - 1));
}

// Takes the sign for degrees (0), minutes (1) or seconds (2), as any keyboard has it.
std::optional<std::size_t> take_angle_unit(std::string_view& text) {
  static constexpr std::pair<std::string_view, std::size_t> signs[] = {
      {"''", 2},           {"\u2032\u2032", 2}, {"\u2019\u2019", 2},
      {"\u00B4\u00B4", 2}, {"\"", 2},           {"\u2033", 2},
      {"\u201D", 2},       {"\u201C", 2},       {"'", 1},
      {"\u2032", 1},       {"\u2019", 1},       {"\u2018", 1},
      {"\u00B4", 1},       {"\u00B0", 0},       {"\u00BA", 0},
      {"\u02DA", 0},       {"deg", 0},          {"d", 0}};
  for (const auto& [sign, unit] : signs) {
    if (text.starts_with(sign)) {
      text = trim_spaces(text.substr(sign.size()));
      return unit;
    }
  }
  return std::nullopt;
}

// Takes the hemisphere from either end of the text.
char take_hemisphere(std::string_view& text, char letter_o) {
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  const std::string_view first(text.begin(), std::ranges::find_if_not(text, is_letter));
  if (const char named = hemisphere_named(first, letter_o); named != 0) {
    text = trim_spaces(text.substr(first.size()));
    return named;
  }
  const std::string_view last(std::find_if_not(text.rbegin(), text.rend(), is_letter).base(),
                              text.end());
  const char named = hemisphere_named(last, letter_o);
  if (named != 0) text = trim_spaces(text.substr(0, text.size() - last.size()));
  return named;
}

// Degrees, minutes and seconds with no sign. Only the last of them may have a fraction.
std::optional<Coordinate> parse_sexagesimal(std::string_view text, bool allows_hyphens) {
  constexpr std::array<double, 3> in_a_degree{1, 60, 3600};
  Coordinate angle{.step = 1};
  for (std::size_t part = 0; part == 0 || !text.empty(); ++part) {
    std::string digits(text.substr(0, text.find_first_not_of("0123456789.,")));
    text = trim_spaces(text.substr(digits.size()));
    std::ranges::replace(digits, ',', '.');
    const std::optional<double> number = parse_number(digits);
    if (part == in_a_degree.size() || !number || *number > (part == 0 ? 360 : 60)) {
      return std::nullopt;
    }
    if (const std::optional<std::size_t> unit = take_angle_unit(text)) {
      if (*unit != part) return std::nullopt;
    } else if (text.size() > 1 && (text[0] == ':' || (allows_hyphens && text[0] == '-'))) {
      text.remove_prefix(1);
    }
    if (digits.find('.') != std::string::npos && !text.empty()) return std::nullopt;
    angle.value += *number / in_a_degree[part];
    angle.step = step_of(digits) / in_a_degree[part];
  }
  return angle;
}

std::optional<Coordinate> parse_half_of_pair(std::string_view text) {
  text = trim_spaces(text);
  const std::optional<Coordinate> plain = parse_plain_coordinate(text, '.', false);
  if (plain) return std::isfinite(plain->value) ? plain : std::nullopt;
  return parse_angle(text);
}

}  // namespace

char hemisphere_named(std::string_view word, char letter_o) {
  static constexpr std::pair<std::string_view, char> words[] = {
      {" n north nord norte noord ", 'N'},
      {" s south sud sued sur sul zuid ", 'S'},
      {" e east est este leste ost oost ", 'E'},
      {" w west ouest oeste ovest ", 'W'}};
  if (word.empty() || word.find(' ') != std::string_view::npos) return 0;
  const std::string spaced = ' ' + to_lower(word) + ' ';
  for (const auto& [list, hemisphere] : words) {
    if (list.find(spaced) != std::string_view::npos) return hemisphere;
  }
  return spaced == " o " ? letter_o : '\0';
}

std::optional<Coordinate> parse_plain_coordinate(std::string_view text, char mark,
                                                 bool allows_groups) {
  for (const char tried : {mark, other_decimal_mark(mark)}) {
    const std::string plain = plain_number_text(text, tried, allows_groups);
    if (const std::optional<double> number = parse_number(plain)) {
      return Coordinate{*number, step_of(plain)};
    }
  }
  return std::nullopt;
}

std::optional<Coordinate> parse_angle(std::string_view text, char letter_o) {
  if (text.size() > longest_coordinate_text) return std::nullopt;
  const char hemisphere = take_hemisphere(text, letter_o);
  const bool has_minus = take_sign(text);
  std::optional<Coordinate> angle = parse_sexagesimal(text, hemisphere != 0);
  if (!angle || (has_minus && (hemisphere == 'N' || hemisphere == 'E'))) return std::nullopt;
  angle->hemisphere = hemisphere;
  if (angle->is_latitude() && angle->value > 90) return std::nullopt;
  if (has_minus || hemisphere == 'S' || hemisphere == 'W') angle->value = -angle->value;
  return angle;
}

std::optional<CoordinatePair> parse_coordinate_pair(std::string_view text) {
  if (text.size() > longest_coordinate_text) return std::nullopt;
  if ((text.starts_with('(') && text.ends_with(')')) ||
      (text.starts_with('[') && text.ends_with(']'))) {
    text = trim_spaces(text.substr(1, text.size() - 2));
  }
  // This is one number, with a decimal comma.
  if (parse_local_number(text, ',', false)) return std::nullopt;
  // The separator is the first of these with which it can be read in just one way.
  for (const std::string_view separator : {";", "/", ", ", " ", ","}) {
    std::vector<CoordinatePair> readings;
    for (std::size_t at = text.find(separator); at != std::string_view::npos;
         at = text.find(separator, at + 1)) {
      if (separator == " " && at > 0 && text[at - 1] == ' ') continue;
      const auto first = parse_half_of_pair(text.substr(0, at));
      const auto second = parse_half_of_pair(text.substr(at + separator.size()));
      if (first && second && (first->hemisphere == 0) == (second->hemisphere == 0)) {
        readings.push_back({*first, *second});
      }
    }
    if (readings.size() == 1) return readings.front();
  }
  return std::nullopt;
}

}  // namespace svd::detail
