#include "gis/read/table/table_cells.hpp"

#include <cpl_string.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>

#include "base/text.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }

// The length of the separator with which the text starts, if any.
std::size_t separator_size(std::string_view text, char separator) {
  if (separator != any_blanks && separator != wide_blanks) {
    return text.starts_with(separator) ? 1 : 0;
  }
  const auto size =
      static_cast<std::size_t>(std::ranges::find_if_not(text, is_blank) - text.begin());
  return separator == wide_blanks && size == 1 && text.front() == ' ' ? 0 : size;
}

// Takes a cell, and leaves the separator or line end after it.
void take_cell(std::string_view& text, char separator, std::size_t& line, TableCell& cell) {
  const std::size_t indent = text.find_first_not_of(' ');
  cell.is_quoted =
      indent != std::string_view::npos && text[indent] == '"' && (separator != ' ' || indent == 0);
  if (cell.is_quoted) {
    text.remove_prefix(indent);
    while (text.starts_with('"')) {
      const std::size_t close = text.find('"', 1);
      if (close == std::string_view::npos) {
        throw InputError("the quote that opens on line " + std::to_string(line) +
                         " is never closed");
      }
      const bool is_doubled = text.substr(close + 1).starts_with('"');
      cell.text += text.substr(1, is_doubled ? close : close - 1);
      text.remove_prefix(close + 1);
    }
    line += std::ranges::count(cell.text, '\n');
  }
  const auto ends_cell = [&](const char& c) {
    return c == '\n' || c == '\r' ||
           ((c == separator || is_blank(c)) &&
            separator_size(text.substr(&c - text.data()), separator) > 0);
  };
  const std::string_view rest(text.begin(), std::ranges::find_if(text, ends_cell));
  cell.text += cell.is_quoted && trim_spaces(rest).empty() ? "" : rest;
  text.remove_prefix(rest.size());
}

// Removes one group separator, if one leads and just three digits follow it.
bool take_group_separator(std::string_view& text, char mark) {
  const std::array<std::string_view, 7> separators{
      mark == '.' ? "," : ".", " ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"};
  for (const std::string_view separator : separators) {
    if (text.starts_with(separator)) {
      const std::string_view rest = text.substr(separator.size());
      if (leading_digits(rest) == 3) {
        text = rest;
        return true;
      }
    }
  }
  return false;
}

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

std::string_view TableRow::trimmed(std::size_t column) const {
  return column < cells.size() ? trim_spaces(cells[column].text) : std::string_view();
}

std::size_t TableRow::width() const {
  std::size_t count = cells.size();
  while (count > 0 && trimmed(count - 1).empty()) --count;
  return count;
}

std::string TableRow::text() const {
  std::vector<std::string> texts;
  for (std::size_t column = 0, count = width(); column < count; ++column) {
    texts.emplace_back(trimmed(column));
  }
  return joined(texts, " | ");
}

std::string TableRow::quote(std::size_t column) const {
  return quote_excerpt(trimmed(column)) + " on line " + std::to_string(line);
}

void split_rows(std::string_view text, char separator, const RowVisitor& visit) {
  TableRow row;
  for (std::size_t line = 1; !text.empty(); ++line) {
    row.cells.clear();
    row.line = line;
    if (separator == any_blanks || separator == wide_blanks) {
      text.remove_prefix(separator_size(text, any_blanks));
      if (text.starts_with("# "))
        text.remove_prefix(1 + separator_size(text.substr(1), any_blanks));
    }
    for (bool has_more = true; has_more;) {
      take_cell(text, separator, line, row.cells.emplace_back());
      const std::size_t size = separator_size(text, separator);
      text.remove_prefix(size);
      has_more = size > 0;
    }
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
    if (row.width() > 0 && !visit(row)) return;
  }
}

bool means_missing(std::string_view text) {
  static constexpr std::string_view words[] = {"na",   "n/a",  "#n/a", "nan", "-nan",
                                               "null", "none", "\\n",  "-",   "<na>"};
  return text.empty() || std::ranges::any_of(words, [&](std::string_view word) {
           return equals_ignoring_case(text, word);
         });
}

bool take_sign(std::string_view& text) {
  for (const std::string_view sign : {"-", "\u2212", "+"}) {
    if (text.starts_with(sign)) {
      text.remove_prefix(sign.size());
      return sign != "+";
    }
  }
  return false;
}

std::optional<double> parse_local_number(std::string_view text, char mark, bool allows_groups) {
  return parse_number(plain_number_text(text, mark, allows_groups));
}

std::string plain_number_text(std::string_view text, char mark, bool allows_groups) {
  std::string plain = take_sign(text) ? "-" : "";
  const std::size_t leading = leading_digits(text);
  const bool may_be_grouped =
      allows_groups && leading >= 1 && leading <= 3 && !text.starts_with('0');
  plain += text.substr(0, leading);
  text.remove_prefix(leading);
  while (may_be_grouped && take_group_separator(text, mark)) {
    plain += text.substr(0, 3);
    text.remove_prefix(3);
  }
  if (text.starts_with(mark)) {
    plain += '.';
    text.remove_prefix(1);
  }
  const bool is_misplaced = text.starts_with('.') || text.starts_with('-') || text.starts_with('+');
  return is_misplaced ? std::string() : plain.append(text);
}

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
