#include "gis/read/table/table_types.hpp"

#include <cpl_conv.h>
#include <ogr_core.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "gis/ogr/encoding.hpp"
#include "gis/ogr/staging.hpp"

namespace svd::detail {
namespace {

constexpr std::array<char, 2> decimal_marks{'.', ','};
constexpr std::string_view all_digits = "0123456789";

// `9` in the pattern stands for a digit.
bool starts_like(std::string_view text, std::string_view pattern) {
  return text.size() >= pattern.size() &&
         std::equal(pattern.begin(), pattern.end(), text.begin(), [](char wanted, char c) {
           return wanted == '9' ? c >= '0' && c <= '9' : c == wanted;
         });
}

bool is_calendar_date(std::string_view text) {
  if (!starts_like(text, "9999-99-99") && !starts_like(text, "9999/99/99")) return false;
  const std::string_view month = text.substr(5, 2);
  const std::string_view day = text.substr(8, 2);
  const std::string_view time = text.substr(10);
  const bool is_time = (starts_like(time, " 99:99:99") || starts_like(time, "T99:99:99")) &&
                       time.substr(1, 2) < "24" &&
                       time.find_first_not_of("0123456789:.+-Z", 1) == std::string_view::npos;
  return month >= "01" && month <= "12" && day >= "01" && day <= "31" && (time.empty() || is_time);
}

}  // namespace

void TableTypes::observe_coordinate(std::string_view text, std::size_t line) {
  const auto with_point = parse_local_number(text, '.', !layout_.is_lon_lat);
  const auto with_comma = parse_local_number(text, ',', !layout_.is_lon_lat);
  if (with_point.has_value() != with_comma.has_value()) {
    ++coordinate_votes_[with_point ? 0 : 1];
  } else if (const std::size_t mark = text.find_first_of(".,");
             with_point && mark != std::string_view::npos && doubtful_.empty()) {
    doubtful_ = quote_excerpt(text) + " on line " + std::to_string(line);
    doubtful_mark_ = text[mark];
  }
}

void TableTypes::observe(const TableRow& row) {
  for (std::size_t index = 0; index < columns_.size(); ++index) {
    const std::string_view text = row.trimmed(index);
    if (text.empty() || index == layout_.shape_column) continue;
    if (std::ranges::find(layout_.coordinate_columns, index) != layout_.coordinate_columns.end()) {
      observe_coordinate(text, row.line);
      continue;
    }
    Column& column = columns_[index];
    column.has_values = true;
    column.is_date = column.is_date && is_calendar_date(text);
    column.has_time = column.has_time || text.find(':') != std::string_view::npos;

    const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
    const std::size_t leading = std::min(digits.find_first_not_of(all_digits), digits.size());
    const bool starts_as_number =
        leading == 1 || (leading > 1 && leading <= 18 && digits.front() != '0');
    const bool is_whole = starts_as_number && leading == digits.size();
    column.is_whole = column.is_whole && is_whole;
    column.is_small = column.is_small && leading <= 9;
    // A code such as 12E3 is no number.
    const bool could_be_real =
        starts_as_number &&
        (is_whole ? leading <= 15 : digits.find_first_of(".,+-") != std::string_view::npos);
    for (std::size_t mark = 0; mark < decimal_marks.size(); ++mark) {
      const bool is_real =
          could_be_real &&
          std::isfinite(parse_local_number(text, decimal_marks[mark], false).value_or(NAN));
      column.is_real[mark] = column.is_real[mark] && is_real;
      const bool could_be_group = digits.size() - leading == 4 && leading <= 3;
      other_votes_[mark] +=
          is_real && !is_whole && !could_be_group && digits[leading] == decimal_marks[mark] ? 1 : 0;
    }
  }
}

std::optional<char> TableTypes::decimal_mark(char usual) const {
  for (const auto& votes : {coordinate_votes_, other_votes_}) {
    if (votes[0] != votes[1]) return decimal_marks[votes[0] > votes[1] ? 0 : 1];
  }
  return doubtful_.empty() || doubtful_mark_ == usual ? std::optional(usual) : std::nullopt;
}

Field TableTypes::field(std::size_t column, char mark) const {
  const Column& seen = columns_[column];
  Field field{layout_.names[column]};
  if (std::ranges::find(layout_.coordinate_columns, column) != layout_.coordinate_columns.end()) {
    field.type = FieldType::real;
    return field;
  }
  if (!seen.has_values) {
    field.type = FieldType::text;
  } else if (seen.is_whole) {
    field.type = seen.is_small ? FieldType::integer : FieldType::integer64;
  } else if (seen.is_real[mark == '.' ? 0 : 1]) {
    field.type = FieldType::real;
  } else if (seen.is_date) {
    field.type = static_cast<FieldType>(seen.has_time ? OFTDateTime : OFTDate);
  }
  return field;
}

bool TotalRows::is_total(const TableRow& row, Point place) {
  const auto adds_up = [](double shown, double sum) {
    return std::abs(shown - sum) <= 1e-5 * std::abs(sum);  // A sheet shows it rounded.
  };
  const auto says_so = [](const TableCell& cell) {
    const std::string text = to_lower(cell.text);
    return std::ranges::any_of(
        std::array{"total", "sum", "somm", "gesamt", "totaal"},
        [&](const char* word) { return text.find(word) != std::string::npos; });
  };
  if (count_ > 1 && adds_up(place.x, sum_.x) && adds_up(place.y, sum_.y) &&
      std::ranges::any_of(row.cells, says_so)) {
    return true;
  }
  sum_ = {sum_.x + place.x, sum_.y + place.y};
  ++count_;
  return false;
}

std::vector<Field> declared_types(const std::string& csv_path) {
  const std::string path = CPLResetExtension(csv_path.c_str(), "csvt");
  std::vector<Field> fields;
  if (!path_exists(path)) return fields;
  split_rows(decode_text(read_whole_file(path)).text, ',', [&](const TableRow& row) {
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      const std::string declared = to_lower(row.trimmed(column));
      const std::string name = declared.substr(0, declared.find('('));
      Field& field = fields.emplace_back();
      for (const auto& [known, type] : {std::pair{"integer", OFTInteger},
                                        {"integer64", OFTInteger64},
                                        {"real", OFTReal},
                                        {"coordx", OFTReal},
                                        {"coordy", OFTReal},
                                        {"date", OFTDate},
                                        {"time", OFTTime},
                                        {"datetime", OFTDateTime}}) {
        field.type = name == known ? static_cast<FieldType>(type) : field.type;
      }
      field.subtype = declared == "integer(boolean)" ? OFSTBoolean : OFSTNone;
    }
    return false;
  });
  return fields;
}

}  // namespace svd::detail
