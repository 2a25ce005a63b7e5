#include "gis/read/table/table.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "base/text.hpp"
#include "gis/ogr/encoding.hpp"
#include "gis/ogr/ogr_crs.hpp"
#include "gis/ogr/staging.hpp"
#include "gis/read/table/table_reader.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

std::vector<TableRow> first_rows(const TableScan& scan) {
  constexpr std::size_t sampled_rows = 200;
  std::vector<TableRow> rows;
  try {
    scan([&](const TableRow& row) {
      rows.push_back(row);
      return rows.size() < sampled_rows;
    });
  } catch (const InputError&) {
    // An open quote is reported when the table is read, if this is its separator after all.
  }
  return rows;
}

// Any sentence splits at its blanks, so only the rows of the commonest width are looked at. Returns
// how many those are.
std::size_t keep_commonest_width(std::vector<TableRow>& rows) {
  std::map<std::size_t, std::size_t> counts;
  std::pair<std::size_t, std::size_t> commonest;
  for (const TableRow& row : rows) {
    commonest = std::max(commonest, {++counts[row.width()], row.width()});
  }
  std::erase_if(rows, [&](const TableRow& row) { return row.width() != commonest.second; });
  return rows.size();
}

bool is_ragged(const std::vector<TableRow>& rows) {
  return std::ranges::any_of(
      rows, [&](const TableRow& row) { return row.cells.size() != rows.front().cells.size(); });
}

Table table_split_by(char separator, std::string_view text) {
  return {.name = {},
          .scan = [=](const RowVisitor& visit) { split_rows(text, separator, visit); },
          .usual_mark = separator == ';' ? ',' : '.',
          .is_aligned = separator == any_blanks || separator == wide_blanks};
}

std::optional<Table> aligned_table(std::string_view text, const SourceOptions& options) {
  std::optional<Table> best;
  std::size_t most_rows = 1;
  for (const char separator : {any_blanks, wide_blanks}) {
    Table table = table_split_by(separator, text);
    std::vector<TableRow> rows = first_rows(table.scan);
    const std::size_t count = keep_commonest_width(rows);
    table.layout = find_layout(rows, options);
    if (table.layout.recognition != Recognition::none && table.layout.header_line > 0 &&
        table.layout.names.size() > 1 && count > most_rows) {
      most_rows = count;
      best = std::move(table);
    }
  }
  return best;
}

// The separator is the one with which the table makes the most sense.
Table split_table(std::string_view text, const SourceOptions& options) {
  const std::optional<char> given = given_separator(options);
  const auto merit = [](const TableLayout& layout) {
    return std::tuple(layout.recognition, layout.is_regular, layout.header_line > 0,
                      layout.names.size());
  };
  std::optional<Table> best;
  for (const char separator : given ? std::string(1, *given) : std::string(",;\t|")) {
    Table table = table_split_by(separator, text);
    table.layout = find_layout(first_rows(table.scan), options);
    if (!best || merit(table.layout) > merit(best->layout)) best = std::move(table);
  }
  const TableLayout& layout = best.value().layout;
  // Where each space is a separator, two in a row are an empty cell, unless the rows come out
  // ragged.
  const bool may_be_aligned =
      given ? given == ' ' && is_ragged(first_rows(best->scan))
            : layout.recognition == Recognition::none || layout.names.size() == 1;
  std::optional<Table> aligned = may_be_aligned ? aligned_table(text, options) : std::nullopt;
  return aligned ? std::move(*aligned) : std::move(best).value();
}

// A .csvt file can say which columns hold the geometry.
void use_declared_geometry(Table& table, SourceOptions options) {
  if (table.layout.problem.empty() || table.declared.size() != table.layout.names.size()) return;
  const std::size_t given_count = options.open_options.size();
  for (std::size_t column = 0; column < table.declared.size(); ++column) {
    for (const auto& [type, option] : {std::pair{"coordx", "X"},
                                       {"point(x)", "X"},
                                       {"coordy", "Y"},
                                       {"point(y)", "Y"},
                                       {"wkt", "GEOM"}}) {
      if (table.declared[column].name != type) continue;
      options.open_options.push_back(option + ("_POSSIBLE_NAMES=" + table.layout.names[column]));
    }
  }
  if (options.open_options.size() > given_count) {
    table.layout = find_layout(first_rows(table.scan), options);
  }
}

// GDAL counts every workbook's days from 1900, and gives its dates as text.
class WorkbookDates {
 public:
  explicit WorkbookDates(const std::string& path) {
    const std::string folder = "/vsizip/{" + path + "}/xl";
    std::string xml =
        path_exists(folder + "/workbook.xml") ? read_whole_file(folder + "/workbook.xml") : "";
    std::ranges::replace(xml, '\'', '"');
    counts_from_1904_ = xml.find("date1904=\"1\"") != std::string::npos ||
                        xml.find("date1904=\"true\"") != std::string::npos;
    if (!counts_from_1904_) return;
    for (const std::string& part : take_strings(VSIReadDirRecursive(folder.c_str()))) {
      if (has_extension(part, "xml")) note_typed_dates(read_whole_file(folder + '/' + part));
    }
  }

  [[nodiscard]] std::string corrected(const std::string& cell) const {
    constexpr int days_from_1900_to_1904 = 1462;
    const bool is_counted = counts_from_1904_ && is_iso_date(cell) && !typed_.contains(cell);
    return is_counted ? days_later(cell, days_from_1900_to_1904) : cell;
  }

 private:
  void note_typed_dates(std::string_view xml) {
    for (std::size_t at = xml.find('>'); at != std::string_view::npos; at = xml.find('>', at + 1)) {
      const std::string_view text = xml.substr(at + 1, xml.find('<', at) - at - 1);
      if (is_iso_date(text)) typed_.emplace(text);
    }
  }

  bool counts_from_1904_ = false;
  std::set<std::string> typed_;  // Dates that the workbook holds as text, which are right.
};

TableRow row_of_sheet(const OGRFeature& feature, const WorkbookDates& dates) {
  TableRow row{.cells = {}, .line = static_cast<std::size_t>(feature.GetFID())};
  for (int i = 0; i < feature.GetFieldCount(); ++i) {
    const bool is_real =
        feature.IsFieldSetAndNotNull(i) && feature.GetFieldDefnRef(i)->GetType() == OFTReal;
    row.cells.push_back({is_real ? number_text(feature.GetFieldAsDouble(i))
                                 : dates.corrected(feature.GetFieldAsString(i))});
  }
  return row;
}

}  // namespace

Crs system_beside(const std::string& path) {
  const std::string file = CPLResetExtension(path.c_str(), "prj");
  OGRSpatialReference system;
  if (!path_exists(file)) return {};
  const std::string wkt = decode_text(read_whole_file(file)).text;
  return system.importFromWkt(wkt.c_str()) == OGRERR_NONE ? crs_of(&system) : Crs();
}

void read_delimited_table(const std::string& path, const SourceOptions& options,
                          OpenedSource& source) {
  warn_of_unknown_options(options, source);
  try {
    const DecodedText decoded = decode_text(
        read_whole_file(path), option_value(options.open_options, "ENCODING").value_or(""));
    if (const std::size_t zero = decoded.text.find('\0'); zero != std::string::npos) {
      const auto line = std::ranges::count(decoded.text.substr(0, zero), '\n') + 1;
      throw InputError("line " + std::to_string(line) +
                       " has a zero byte, so it is damaged or is not text");
    }
    if (decoded.is_guessed) {
      source.warnings.push_back(guessed_encoding_warning(source.name, options));
    }
    Table table = split_table(decoded.text, options);
    table.name = CPLGetBasename(path.c_str());
    table.declared = declared_types(path);
    use_declared_geometry(table, options);
    table.crs = system_beside(path);
    source.owned = create_memory_dataset();
    read_table(table, options, source);
  } catch (const InputError& error) {
    throw InputError("cannot read " + source.name + ": " + error.what());
  }
}

void read_sheets(GDALDataset& workbook, const SourceOptions& options, OpenedSource& source) {
  warn_of_unknown_options(options, source);
  const WorkbookDates dates(workbook.GetDescription());
  source.owned = create_memory_dataset();
  for (OGRLayer* sheet : workbook.GetLayers()) {
    Table table{.name = sheet->GetName(), .scan = [&](const RowVisitor& visit) {
                  for (const auto& feature : *sheet) {
                    if (const TableRow row = row_of_sheet(*feature, dates);
                        row.width() > 0 && !visit(row)) {
                      break;
                    }
                  }
                }};
    table.is_sheet = true;
    table.layout = find_layout(first_rows(table.scan), options);
    try {
      read_table(table, options, source);
    } catch (const InputError& error) {
      throw InputError("cannot read the sheet '" + std::string(sheet->GetName()) + "' of " +
                       source.name + ": " + error.what());
    }
  }
}

}  // namespace svd::detail
