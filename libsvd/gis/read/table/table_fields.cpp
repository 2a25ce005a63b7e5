#include "gis/read/table/table_fields.hpp"

#include <ogr_feature.h>
#include <ogr_p.h>

#include <charconv>

#include "base/text.hpp"
#include "gis/ogr/encoding.hpp"
#include "gis/ogr/staging.hpp"

namespace svd::detail {
namespace {

// 12 or 12.00, to the last digit.
std::optional<GIntBig> parse_whole(std::string_view plain) {
  GIntBig number = 0;
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), number);
  const std::string_view rest = plain.substr(end - plain.data());
  const bool is_whole = rest.empty() || (rest.starts_with('.') &&
                                         rest.find_first_not_of('0', 1) == std::string_view::npos);
  return error == std::errc() && is_whole ? std::optional(number) : std::nullopt;
}

std::string_view truth_as_digit(std::string_view text) {
  const std::string word = ' ' + to_lower(text) + ' ';
  if (std::string_view(" true t yes y on ").find(word) != std::string_view::npos) return "1";
  return std::string_view(" false f no n off ").find(word) != std::string_view::npos ? "0" : text;
}

bool starts_with_year(std::string_view text) { return text.find_first_of("./-") >= 4; }

DeclaredType declared_type(std::string_view text) {
  DeclaredType declared{.field = {}, .name = to_lower(text)};
  std::erase(declared.name, ' ');
  const std::string name = declared.name.substr(0, declared.name.find('('));
  for (const auto& [known, type] : {std::pair{"integer", OFTInteger},
                                    {"integer64", OFTInteger64},
                                    {"real", OFTReal},
                                    {"coordx", OFTReal},
                                    {"coordy", OFTReal},
                                    {"point", OFTReal},
                                    {"date", OFTDate},
                                    {"time", OFTTime},
                                    {"datetime", OFTDateTime}}) {
    if (name == known) declared.field.type = static_cast<FieldType>(type);
  }
  declared.field.subtype = declared.name == "integer(boolean)" ? OFSTBoolean : OFSTNone;
  return declared;
}

}  // namespace

std::vector<DeclaredType> declared_types(const std::string& csv_path) {
  const std::string path = CPLResetExtension(csv_path.c_str(), "csvt");
  std::vector<DeclaredType> types;
  if (!path_exists(path)) return types;
  const std::string text = decode_text(read_whole_file(path)).text;
  const std::size_t separator = text.find_first_of(";\t");
  split_rows(text, separator == std::string::npos ? ',' : text[separator],
             [&](const TableRow& row) {
               for (const TableCell& cell : row.cells)
                 types.push_back(declared_type(trim_spaces(cell.text)));
               return false;
             });
  return types;
}

// A number that can be read only one way is read that way, whatever the rest of the file does.
std::string TableField::plain_number(std::string_view text) const {
  if (field_.subtype == OFSTBoolean) text = truth_as_digit(text);
  std::string plain = plain_number_text(text, mark_, allows_groups_);
  return parse_number(plain) ? plain
                             : plain_number_text(text, other_decimal_mark(mark_), allows_groups_);
}

void TableField::check_number(const TableRow& row) {
  const std::string plain = plain_number(row.trimmed(column_));
  if (!parse_number(plain)) {
    if (unreadable_count_++ == 0) unreadable_ = row.quote(column_);
    return;
  }
  if (!is_whole_type(field_.type)) return;
  const std::optional<GIntBig> whole = parse_whole(plain);
  if (whole != 0 && whole != 1) field_.subtype = OFSTNone;
  if (!whole) {
    const bool is_too_long = plain.find_first_not_of("-0123456789") == std::string::npos;
    field_.type = is_too_long ? FieldType::text : FieldType::real;
    misfit_ = row.quote(column_);
  } else if (*whole != static_cast<int>(*whole)) {
    field_.type = FieldType::integer64;
  }
}

void TableField::check_date(const TableRow& row) {
  std::string text(row.trimmed(column_));
  const bool is_time = static_cast<OGRFieldType>(field_.type) == OFTTime;
  std::optional<std::string> date = text;
  if (!is_time && !starts_with_year(text)) {
    const std::optional<std::string> day_first = to_iso_date(text, true);
    // No country writes the month first with points.
    const std::optional<std::string> month_first =
        text[text.find_first_of("./-")] == '.' ? std::nullopt : to_iso_date(text, false);
    may_be_day_first_ = may_be_day_first_ && day_first;
    may_be_month_first_ = may_be_month_first_ && month_first;
    if (day_first != month_first && local_date_.empty()) local_date_ = row.quote(column_);
    date = may_be_day_first_ ? day_first : may_be_month_first_ ? month_first : std::nullopt;
  }
  OGRField parsed;
  // GDAL would pass over AM and PM.
  if (!date || date->find_first_of("Mm") != std::string::npos ||
      OGRParseDate(date->c_str(), &parsed, 0) == 0) {
    field_.type = FieldType::text;
    misfit_ = row.quote(column_);
  } else if (static_cast<OGRFieldType>(field_.type) == OFTDate &&
             (parsed.Date.Hour != 0 || parsed.Date.Minute != 0 || parsed.Date.Second != 0)) {
    field_.type = static_cast<FieldType>(OFTDateTime);
  }
}

void TableField::check(const TableRow& row) {
  if (field_.type == FieldType::text || means_missing(row.trimmed(column_))) return;
  if (is_whole_type(field_.type) || field_.type == FieldType::real) {
    check_number(row);
  } else {
    check_date(row);
  }
}

std::string TableField::finish_check() {
  const std::string column = "the column " + field_.name;
  if (field_.type != FieldType::text && unreadable_count_ > 0) {
    return column + " is declared as numbers in the .csvt file, so " + unreadable_ +
           (unreadable_count_ == 1
                ? " is"
                : " and " + std::to_string(unreadable_count_ - 1) + " more such cells are") +
           " left empty; declare it as String to keep the text";
  }
  if (!misfit_.empty()) {
    return column + " has " + misfit_ +
           ", which does not fit its type in the .csvt file, so it is " +
           (field_.type == FieldType::real ? "read as real numbers" : "kept as text");
  }
  if (local_date_.empty() || may_be_day_first_ != may_be_month_first_) return {};
  field_.type = FieldType::text;
  return column + " is kept as text, since " + local_date_ +
         " could have the day or the month first; write dates as YYYY-MM-DD";
}

void TableField::set(OGRFeature& feature, int index, const TableRow& row) const {
  const std::string_view text = row.trimmed(column_);
  if (field_.type == FieldType::text) {
    if (column_ < row.cells.size() && row.cells[column_].is_quoted) {
      feature.SetField(index, row.cells[column_].text.c_str());
    } else if (!text.empty()) {
      feature.SetField(index, std::string(text).c_str());
    }
  } else if (means_missing(text)) {
    return;
  } else if (is_whole_type(field_.type)) {
    if (const auto number = parse_whole(plain_number(text))) feature.SetField(index, *number);
  } else if (field_.type == FieldType::real) {
    if (const auto number = parse_number(plain_number(text))) feature.SetField(index, *number);
  } else {
    const auto date = starts_with_year(text) ? std::nullopt : to_iso_date(text, may_be_day_first_);
    feature.SetField(index, date.value_or(std::string(text)).c_str());
  }
}

}  // namespace svd::detail
