// The cells of a table: splitting delimited text into them, and reading numbers and dates.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace svd::detail {

struct TableCell {
  std::string text;
  bool is_quoted = false;
};

struct TableRow {
  std::vector<TableCell> cells;
  std::size_t line = 0;  // From 1.

  [[nodiscard]] std::string_view trimmed(std::size_t column) const;  // Empty past the end.
  [[nodiscard]] std::size_t width() const;                    // Less the empty cells at the end.
  [[nodiscard]] std::string text() const;                     // For a message.
  [[nodiscard]] std::string quote(std::size_t column) const;  // "'abc' on line 7"
};

// Returns false to stop.
using RowVisitor = std::function<bool(const TableRow&)>;

// Goes through a table's rows, as often as it is called.
using TableScan = std::function<void(const RowVisitor&)>;

// In place of a separator, for text that is aligned with spaces or tabs.
constexpr char any_blanks = '\1';
constexpr char wide_blanks = '\2';  // A single space belongs to its cell.

// Visits the rows that are not blank, with RFC 4180's quoting and any kind of line end. Throws
// InputError for a quote that is never closed.
void split_rows(std::string_view text, char separator, const RowVisitor& visit);

// NA, NaN, NULL and the like.
bool means_missing(std::string_view text);

inline char other_decimal_mark(char mark) { return mark == '.' ? ',' : '.'; }

// Removes a leading sign. Returns whether it was a minus.
bool take_sign(std::string_view& text);

// A number whose decimal mark is '.' or ','. With `allows_groups`, its thousands may be set off by
// the other of those, by spaces or by apostrophes.
std::optional<double> parse_local_number(std::string_view text, char mark, bool allows_groups);

// The same as text for parse_number(), so that no digit is lost.
std::string plain_number_text(std::string_view text, char mark, bool allows_groups);

// 2019-03-04 or 2019/03/04, perhaps with a time, and a day that the calendar has.
bool is_iso_date(std::string_view text);

// The same date some days later, in the same form. The text must pass is_iso_date().
std::string days_later(std::string_view iso_date, int days);

// 04/03/2019, 4.3.2019 or 04-03-2019 as an ISO date, with whatever follows it.
std::optional<std::string> to_iso_date(std::string_view text, bool is_day_first);

}  // namespace svd::detail
