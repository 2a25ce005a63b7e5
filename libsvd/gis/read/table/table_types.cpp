#include "gis/read/table/table_types.hpp"

#include <ogr_core.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "gis/read/table/coordinate_text.hpp"

namespace svd::detail {
namespace {

constexpr std::array<char, 2> decimal_marks{'.', ','};

// The most digits that each type keeps.
constexpr std::size_t digits_of_integer = 9;
constexpr std::size_t digits_of_real = 15;
constexpr std::size_t digits_of_integer64 = 18;

}  // namespace

void TableTypes::CodeSigns::observe(std::string_view text) {
  constexpr std::size_t size_of_three_groups = 9;
  are_groups_of_one_size = are_groups_of_one_size && (size == 0 || size == text.size()) &&
                           text.size() >= size_of_three_groups &&
                           leading_digits(text.substr(text.size() - 3)) == 3;
  size = text.size();
  const std::size_t whole = leading_digits(text);
  if (!may_be_sections || whole == text.size()) return;
  const std::string_view fraction = text.substr(whole + 1);
  may_be_sections =
      text[whole] == '.' && fraction.size() <= 3 && leading_digits(fraction) == fraction.size();
  if (!may_be_sections) return spellings.clear();
  has_leading_zero = has_leading_zero || text.starts_with('0') ||
                     (fraction.size() > 1 && fraction.starts_with('0'));
  has_trailing_zero = has_trailing_zero || (fraction.size() > 1 && fraction.ends_with('0'));
  fraction_sizes.insert(fraction.size());
  spellings.insert(std::string(text));
}

// Programs write numbers with a fixed count of decimals or with no needless zero, never both ways.
bool TableTypes::CodeSigns::are_sections() const {
  if (!may_be_sections || !has_trailing_zero || fraction_sizes.size() < 2) return false;
  return !has_leading_zero || std::ranges::any_of(spellings, [&](const std::string& text) {
    return spellings.contains(text + '0') || spellings.contains(text + "00");
  });
}

TableTypes::TableTypes(const TableLayout& layout, bool is_sheet)
    : layout_(layout), is_sheet_(is_sheet), columns_(layout.names.size()) {
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    columns_[i].point = layout.point_of(i);
    columns_[i].may_be_typed = is_sheet;
  }
}

void TableTypes::observe_coordinate(const TableRow& row, std::size_t index) {
  const std::string_view text = row.trimmed(index);
  Column& column = columns_[index];
  if (means_missing(text)) return;
  ++column.count;
  const auto with_point = parse_local_number(text, '.', !column.point->is_lon_lat);
  const auto with_comma = parse_local_number(text, ',', !column.point->is_lon_lat);
  if (with_point.has_value() != with_comma.has_value()) {
    ++coordinate_votes_[with_point ? 0 : 1];
  } else if (!with_point) {
    column.angles += parse_angle(text, 'E') ? 1 : 0;
  } else if (const std::size_t mark = text.find_first_of(".,");
             mark != std::string_view::npos && doubtful_.empty()) {
    doubtful_ = row.quote(index);
    doubtful_mark_ = text[mark];
  }
}

void TableTypes::observe_number(const TableRow& row, std::size_t index) {
  Column& column = columns_[index];
  const std::string_view text = row.trimmed(index);
  const std::string_view unsigned_text = text.substr(text.starts_with('-') ? 1 : 0);
  const std::size_t leading = leading_digits(unsigned_text);
  // A plus or a leading zero would be lost.
  const bool starts_as_number = leading == 1 || (leading > 1 && unsigned_text.front() != '0');
  std::array<bool, 2> is_number{};
  for (std::size_t mark = 0; mark < decimal_marks.size(); ++mark) {
    const std::string plain =
        starts_as_number ? plain_number_text(unsigned_text, decimal_marks[mark], true) : "";
    const std::size_t digits = leading_digits(plain);
    const bool is_whole = digits == plain.size();
    // A code such as 12E3 is no number.
    is_number[mark] = std::isfinite(parse_number(plain).value_or(NAN)) &&
                      (is_whole || plain.find_first_of(".+-") != std::string::npos);
    Numbers& numbers = column.numbers[mark];
    numbers.are_whole = numbers.are_whole && is_whole;
    numbers.are_small = numbers.are_small && digits <= digits_of_integer;
    numbers.are_long = numbers.are_long || digits > digits_of_real;
    numbers.are_all = numbers.are_all && is_number[mark] && digits <= digits_of_integer64 &&
                      (numbers.are_whole || !numbers.are_long);
    if (digits > leading && numbers.grouped.empty()) numbers.grouped = row.quote(index);
  }
  if (is_number[0] != is_number[1]) ++column.numbers[is_number[0] ? 0 : 1].votes;
  column.code.observe(text);
  column.may_be_typed =
      column.may_be_typed && number_text(parse_number(text).value_or(NAN)) == text;
}

void TableTypes::observe(const TableRow& row) {
  for (std::size_t index = 0; index < std::min(columns_.size(), row.cells.size()); ++index) {
    const std::string_view text = row.trimmed(index);
    Column& column = columns_[index];
    if (text.empty() || index == layout_.shape_column) continue;
    if (column.point != nullptr) {
      observe_coordinate(row, index);
      continue;
    }
    ++column.count;
    column.is_date = column.is_date && is_iso_date(text);
    column.has_time = column.has_time || text.find(':') != std::string_view::npos;
    if (text == "NaN" || text == "nan") {
      ++column.nans;
    } else if (column.numbers[0].are_all || column.numbers[1].are_all) {
      observe_number(row, index);
    }
  }
}

bool TableTypes::holds_numbers(const Column& column, std::size_t mark) {
  const Numbers& numbers = column.numbers[mark];
  if (column.point != nullptr || column.count == column.nans || !numbers.are_all) return false;
  if (column.may_be_typed && !numbers.grouped.empty()) return false;
  if (!numbers.are_whole) return mark != 0 || !column.code.are_sections();
  return numbers.grouped.empty() || !column.code.are_groups_of_one_size;
}

std::string TableTypes::settle_mark(std::optional<char> given, char usual) {
  std::array<std::size_t, 2> other_votes{};
  for (const Column& column : columns_) {
    for (std::size_t mark = 0; mark < decimal_marks.size(); ++mark) {
      other_votes[mark] += holds_numbers(column, mark) ? column.numbers[mark].votes : 0;
    }
  }
  std::optional<char> mark = given;
  for (const auto& votes : {coordinate_votes_, other_votes}) {
    if (!mark && votes[0] != votes[1]) mark = decimal_marks[votes[0] > votes[1] ? 0 : 1];
  }
  mark_ = mark.value_or(usual);
  is_mark_sure_ =
      given || (mark && other_votes[mark_ == '.' ? 1 : 0] == 0 && !(is_sheet_ && mark_ == '.'));
  return mark || doubtful_mark_ == usual ? "" : doubtful_;
}

std::string TableTypes::doubtful_number(std::size_t column) const {
  const Column& seen = columns_[column];
  const std::size_t mark = mark_ == '.' ? 0 : 1;
  const bool reads_otherwise = seen.numbers[1 - mark].are_all &&
                               seen.numbers[1 - mark].are_whole != seen.numbers[mark].are_whole;
  return !is_mark_sure_ && reads_otherwise && holds_numbers(seen, mark) ? seen.numbers[mark].grouped
                                                                        : "";
}

FieldType TableTypes::type(std::size_t column) const {
  const Column& seen = columns_[column];
  const std::size_t mark = mark_ == '.' ? 0 : 1;
  if (seen.point != nullptr) return seen.angles > 0 ? FieldType::text : FieldType::real;
  if (holds_numbers(seen, mark) && doubtful_number(column).empty()) {
    if (!seen.numbers[mark].are_whole) return FieldType::real;
    return seen.numbers[mark].are_small ? FieldType::integer : FieldType::integer64;
  }
  if (seen.count == 0 || !seen.is_date) return FieldType::text;
  return static_cast<FieldType>(seen.has_time ? OFTDateTime : OFTDate);
}

}  // namespace svd::detail
