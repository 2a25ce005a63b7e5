#include "gis/read/table/table_cells.hpp"

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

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
  const auto ends_cell = [&](char c) { return c == separator || c == '\n' || c == '\r'; };
  const std::string_view rest(text.begin(), std::ranges::find_if(text, ends_cell));
  cell.text += cell.is_quoted && trim_spaces(rest).empty() ? "" : rest;
  text.remove_prefix(rest.size());
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Removes one group separator, if one leads and just three digits follow it.
bool take_group_separator(std::string_view& text, char mark) {
  const std::array<std::string_view, 7> separators{
      mark == '.' ? "," : ".", " ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"};
  for (const std::string_view separator : separators) {
    if (text.starts_with(separator)) {
      const std::string_view rest = text.substr(separator.size());
      if (std::ranges::find_if_not(rest, is_digit) - rest.begin() == 3) {
        text = rest;
        return true;
      }
    }
  }
  return false;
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

void split_rows(std::string_view text, char separator, const RowVisitor& visit) {
  TableRow row;
  for (std::size_t line = 1; !text.empty(); ++line) {
    row.cells.clear();
    row.line = line;
    for (bool has_more = true; has_more;) {
      take_cell(text, separator, line, row.cells.emplace_back());
      has_more = text.starts_with(separator);
      text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
    }
    if (row.width() > 0 && !visit(row)) return;
  }
}

std::optional<double> parse_local_number(std::string_view text, char mark, bool allows_groups) {
  std::string plain;
  if (constexpr std::string_view minus = "\u2212"; text.starts_with(minus)) {
    plain = "-";
    text.remove_prefix(minus.size());
  } else if (text.starts_with('-') || text.starts_with('+')) {
    plain = text.front();
    text.remove_prefix(1);
  }
  const auto leading =
      static_cast<std::size_t>(std::ranges::find_if_not(text, is_digit) - text.begin());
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
  return text.starts_with('.') ? std::nullopt : parse_number(plain.append(text));
}

}  // namespace svd::detail
