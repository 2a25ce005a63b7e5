#include "gis/read/table/date_text.hpp"

#include <cpl_string.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>

namespace svd::detail {
namespace {

constexpr std::size_t iso_date_size = 10;

// `9` in the pattern stands for a digit.
bool starts_like(std::string_view text, std::string_view pattern) {
  return text.size() >= pattern.size() &&
         std::equal(pattern.begin(), pattern.end(), text.begin(), [](char wanted, char c) {
           return wanted == '9' ? c >= '0' && c <= '9' : c == wanted;
         });
}

// Takes three numbers and the two separators between them.
std::optional<std::array<unsigned short, 3>> take_date_parts(std::string_view& text) {
  std::array<unsigned short, 3> parts{};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i > 0 && text.find_first_of("./-") != 0) return std::nullopt;
    text.remove_prefix(i > 0 ? 1 : 0);
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), parts[i]);
    if (error != std::errc()) return std::nullopt;
    text.remove_prefix(end - text.data());
  }
  return parts;
}

std::chrono::year_month_day day_of(std::string_view iso_date) {
  const auto [year, month, day] =
      take_date_parts(iso_date).value_or(std::array<unsigned short, 3>());
  return {std::chrono::year(year), std::chrono::month(month), std::chrono::day(day)};
}

std::string date_text(int year, unsigned month, unsigned day, char separator) {
  return CPLSPrintf("%04d%c%02u%c%02u", year, separator, month, separator, day);
}

}  // namespace

bool is_iso_date(std::string_view text) {
  if (!starts_like(text, "9999-99-99") && !starts_like(text, "9999/99/99")) return false;
  const std::string_view time = text.substr(iso_date_size);
  const bool is_time = (starts_like(time, " 99:99:99") || starts_like(time, "T99:99:99")) &&
                       time.substr(1, 2) < "24" && time.substr(4, 2) < "60" &&
                       time.substr(7, 2) <= "60" &&
                       time.find_first_not_of("0123456789:.+-Z", 1) == std::string_view::npos;
  return (time.empty() || is_time) && day_of(text).ok();
}

std::string days_later(std::string_view iso_date, int days) {
  const std::chrono::year_month_day day(std::chrono::sys_days(day_of(iso_date)) +
                                        std::chrono::days(days));
  return date_text(static_cast<int>(day.year()), static_cast<unsigned>(day.month()),
                   static_cast<unsigned>(day.day()), iso_date[4])
      .append(iso_date.substr(iso_date_size));
}

std::optional<std::string> to_iso_date(std::string_view text, bool is_day_first) {
  const auto parts = take_date_parts(text);
  if (!parts || (*parts)[2] < 1000) return std::nullopt;
  const auto [first, second, year] = *parts;
  const std::string date =
      date_text(year, is_day_first ? second : first, is_day_first ? first : second, '-');
  return is_iso_date(date) ? std::optional(date + std::string(text)) : std::nullopt;
}

}  // namespace svd::detail
