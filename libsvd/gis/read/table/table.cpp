#include "gis/read/table/table.hpp"

#include <ogr_p.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <set>
#include <tuple>
#include <utility>

#include "base/message.hpp"
#include "base/text.hpp"
#include "gis/ogr/encoding.hpp"
#include "gis/ogr/ogr_crs.hpp"
#include "gis/ogr/ogr_shape.hpp"
#include "gis/ogr/staging.hpp"
#include "gis/read/table/table_layout.hpp"
#include "gis/read/table/table_types.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

constexpr std::size_t sampled_rows = 200;

// Goes through a table's rows, as often as it is called.
using TableScan = std::function<void(const RowVisitor&)>;

struct Table {
  std::string name;
  TableScan scan;
  TableLayout layout{};
  char usual_mark = '.';
  std::vector<Field> declared{};
  Crs crs{};
};

std::vector<TableRow> first_rows(const TableScan& scan) {
  std::vector<TableRow> rows;
  scan([&](const TableRow& row) {
    rows.push_back(row);
    return rows.size() < sampled_rows;
  });
  return rows;
}

std::optional<char> option_letter(const SourceOptions& options, const char* name,
                                  std::initializer_list<std::pair<std::string, char>> choices) {
  const std::string given = option_value(options.open_options, name).value_or("AUTO");
  std::vector<std::string> names;
  for (const auto& [word, letter] : choices) {
    if (equals_ignoring_case(given, word) || given == std::string(1, letter)) return letter;
    names.push_back(word);
  }
  if (!equals_ignoring_case(given, "AUTO")) {
    throw UsageError(mention(options.open_option()) + ' ' + name + " takes one of " +
                     joined(names));
  }
  return std::nullopt;
}

void warn_of_unknown_options(const SourceOptions& options, OpenedSource& source) {
  const std::set<std::string> known{
      "x_possible_names", "y_possible_names", "geom_possible_names", "keep_geom_columns",
      "autodetect_type",  "encoding",         "separator",           "decimal",
      "header_line",      "headers"};
  for (const std::string& option : options.open_options) {
    if (!known.contains(to_lower(option.substr(0, option.find('='))))) {
      source.warnings.push_back(mention(options.open_option()) + ' ' + option +
                                " does not apply to a table, and is ignored");
    }
  }
}

// Turns one table into a layer of the source's dataset.
class TableReader {
 public:
  TableReader(Table table, const SourceOptions& options, OpenedSource& source)
      : table_(std::move(table)),
        layout_(table_.layout),
        options_(options),
        source_(source),
        notes_(source.notes[table_.name]) {}

  void read() {
    TableTypes types(layout_);
    for_each_data_row([&](const TableRow& row) {
      types.observe(row);
      note_system_of_shape(row);
    });
    choose_mark(types);
    create_layer(types);
    GIntBig fid = 0;
    for_each_data_row([&](const TableRow& row) { add_row(row, ++fid); });
  }

 private:
  template <typename Visit>
  void for_each_data_row(Visit visit) const {
    table_.scan([&](const TableRow& row) {
      if (row.line > layout_.header_line) visit(row);
      return true;
    });
  }

  [[nodiscard]] bool is_set(const char* option, bool fallback) const {
    const auto value = option_value(options_.open_options, option);
    return value ? CPLTestBool(value->c_str()) : fallback;
  }

  // PostGIS writes "SRID=4326;POINT(...)".
  void note_system_of_shape(const TableRow& row) {
    const std::string_view text = layout_.shape_column ? row.trimmed(*layout_.shape_column) : "";
    if (!equals_ignoring_case(text.substr(0, 5), "srid=")) return;
    const std::string code(text.substr(5, text.find(';') - 5));
    if (!srid_.empty() && code != srid_) {
      notes_.error = source_.name + ": line " + std::to_string(row.line) + " has SRID " + code +
                     ", and earlier ones " + srid_ + "; a layer can have only one";
    }
    srid_ = code;
  }

  void choose_mark(const TableTypes& types) {
    std::optional<char> mark = option_letter(options_, "DECIMAL", {{"POINT", '.'}, {"COMMA", ','}});
    mark = mark ? mark : types.decimal_mark(table_.usual_mark);
    mark_ = mark.value_or('.');
    if (!mark) {
      notes_.error =
          source_.name + ": the coordinate " + types.doubtful_number() +
          " could have a decimal mark or a thousands separator; give the decimal mark with " +
          mention(options_.open_option()) + " DECIMAL=POINT or DECIMAL=COMMA";
    } else if (layout_.names.empty()) {
      notes_.error = source_.name + " is empty";
    } else if (!layout_.problem.empty()) {
      notes_.error = source_.name + ": " + layout_.problem;
    }
  }

  [[nodiscard]] Crs choose_crs() const {
    if (OGRSpatialReference system;
        !srid_.empty() && system.importFromEPSG(static_cast<int>(
                              std::strtol(srid_.c_str(), nullptr, 10))) == OGRERR_NONE) {
      return crs_of(&system);
    }
    return layout_.is_lon_lat && !table_.crs.is_geographic() ? wgs84() : table_.crs;
  }

  void create_layer(const TableTypes& types) {
    OGRwkbGeometryType type = layout_.shape_column ? wkbUnknown : wkbLineString;
    if (!notes_.error.empty() || layout_.coordinate_columns.size() == 2) {
      type = notes_.error.empty() ? wkbPoint : wkbNone;
    }
    const Crs crs = choose_crs();
    layer_ = source_.owned->CreateLayer(table_.name.c_str(),
                                        const_cast<OGRSpatialReference*>(to_ogr(crs)), type);
    std::set<std::string> taken;
    for (std::size_t column = 0; column < layout_.names.size(); ++column) {
      const bool is_coordinate = std::ranges::count(layout_.coordinate_columns, column) > 0;
      if ((column == layout_.shape_column && !is_set("KEEP_GEOM_COLUMNS", false)) ||
          (is_coordinate && !is_set("KEEP_GEOM_COLUMNS", true))) {
        continue;
      }
      Field field = is_set("AUTODETECT_TYPE", true) ? types.field(column, mark_) : Field();
      if (table_.declared.size() == layout_.names.size()) field = table_.declared[column];
      field.name = layout_.names[column];
      if (field.name == "field_" + std::to_string(column + 1) && !types.has_values(column)) {
        continue;  // A stray separator.
      }
      for (int number = 1; !taken.insert(to_lower(field.name)).second; ++number) {
        field.name = layout_.names[column] + '_' + std::to_string(number);
      }
      OGRFieldDefn definition(field.name.c_str(), static_cast<OGRFieldType>(field.type));
      definition.SetSubType(static_cast<OGRFieldSubType>(field.subtype));
      std::ignore = layer_->CreateField(&definition);
      field_columns_.push_back(column);
    }
  }

  // A number that can be read only one way is read that way, whatever the rest of the file does.
  [[nodiscard]] std::optional<double> number_in(std::string_view text, bool allows_groups) const {
    const std::optional<double> number = parse_local_number(text, mark_, allows_groups);
    return number ? number : parse_local_number(text, mark_ == '.' ? ',' : '.', allows_groups);
  }

  [[nodiscard]] std::unique_ptr<OGRGeometry> shape_in(std::string_view cell,
                                                      std::size_t line) const {
    if (equals_ignoring_case(cell.substr(0, 5), "srid=")) cell.remove_prefix(cell.find(';') + 1);
    const std::string text(cell);
    OGRGeometry* parsed = nullptr;
    const char* rest = "";
    if (text.starts_with('{')) {
      parsed = OGRGeometryFactory::createFromGeoJson(text.c_str());
    } else if (text.starts_with('0')) {
      parsed = OGRGeometryFromHexEWKB(text.c_str(), nullptr, FALSE);
    } else {
      rest = text.c_str();
      OGRGeometryFactory::createFromWkt(&rest, nullptr, &parsed);
    }
    std::unique_ptr<OGRGeometry> geometry(parsed);
    if (geometry && trim_spaces(rest).empty()) return geometry;
    // GDAL's parser refuses these in some places; elsewhere the reader does.
    const std::string numbers = to_lower(cell.substr(std::min(cell.size(), cell.find('('))));
    if (numbers.find("nan") != std::string::npos || numbers.find("inf") != std::string::npos) {
      throw InputError(
          "line " + std::to_string(line) +
          " has a coordinate that is not a finite number (NaN or infinite); correct or remove it");
    }
    return nullptr;
  }

  // Returns why the row has no geometry, if it should have had.
  std::string set_geometry(const TableRow& row, OGRFeature& feature) {
    if (row.width() > layout_.names.size()) return "has more cells than the header";
    if (layout_.shape_column) {
      const std::string_view cell = row.trimmed(*layout_.shape_column);
      feature.SetGeometryDirectly(cell.empty() ? nullptr : shape_in(cell, row.line).release());
      return cell.empty() || feature.GetGeometryRef() != nullptr ? ""
                                                                 : "has a geometry that is not WKT";
    }
    std::vector<double> numbers;
    for (const std::size_t column : layout_.coordinate_columns) {
      const std::optional<double> number = number_in(row.trimmed(column), !layout_.is_lon_lat);
      if (!number) {
        return row.trimmed(column).empty() ? "lacks a coordinate"
                                           : "has a coordinate that is not a number";
      }
      if (!std::isfinite(*number)) {
        throw InputError("line " + std::to_string(row.line) + " has the coordinate " +
                         quote_excerpt(row.trimmed(column)) +
                         ", which is not a finite number; correct or remove it");
      }
      numbers.push_back(*number);
    }
    const Point first{numbers[0], numbers[1]};
    if (totals_.is_total(row, first)) return "is the total of the rows above";
    const RowGeometry geometry = numbers.size() == 2
                                     ? RowGeometry(first)
                                     : RowGeometry(Line{{first, {numbers[2], numbers[3]}}});
    feature.SetGeometryDirectly(to_ogr(geometry, false, false).release());
    return {};
  }

  void set_cell(OGRFeature& feature, int index, const TableRow& row) const {
    const std::size_t column = field_columns_[index];
    const std::string_view text = row.trimmed(column);
    const OGRFieldType type = feature.GetFieldDefnRef(index)->GetType();
    if (type == OFTString && column < row.cells.size() &&
        (!text.empty() || row.cells[column].is_quoted)) {
      const TableCell& cell = row.cells[column];
      feature.SetField(index, (cell.is_quoted ? cell.text : std::string(text)).c_str());
    } else if (type == OFTReal) {
      if (const std::optional<double> number = number_in(text, !layout_.is_lon_lat)) {
        feature.SetField(index, *number);
      }
    } else if (!text.empty()) {
      feature.SetField(index, std::string(text).c_str());
    }
  }

  void add_row(const TableRow& row, GIntBig fid) {
    OGRFeature feature(layer_->GetLayerDefn());
    feature.SetFID(fid);
    const GdalErrors quiet;
    for (int index = 0; index < feature.GetFieldCount(); ++index) set_cell(feature, index, row);
    if (const std::string reason = notes_.error.empty() ? set_geometry(row, feature) : "";
        !reason.empty()) {
      notes_.rejects[fid] = reason;
    }
    if (layer_->CreateFeature(&feature) != OGRERR_NONE) {
      throw InputError("it does not fit in memory");
    }
  }

  Table table_;
  const TableLayout& layout_;
  const SourceOptions& options_;
  OpenedSource& source_;
  LayerNotes& notes_;
  char mark_ = '.';
  std::string srid_;
  TotalRows totals_;
  OGRLayer* layer_ = nullptr;
  std::vector<std::size_t> field_columns_;
};

// The separator is the one with which the table makes the most sense.
Table split_table(const std::string& name, std::string_view text, const SourceOptions& options) {
  const std::optional<char> given = option_letter(
      options, "SEPARATOR",
      {{"COMMA", ','}, {"SEMICOLON", ';'}, {"TAB", '\t'}, {"PIPE", '|'}, {"SPACE", ' '}});
  const auto merit = [](const TableLayout& layout) {
    return std::tuple(layout.is_recognised, layout.is_regular, layout.header_line > 0,
                      layout.names.size());
  };
  std::optional<Table> best;
  for (const char separator : given ? std::string(1, *given) : std::string(",;\t|")) {
    Table table{.name = name,
                .scan = [=](const RowVisitor& visit) { split_rows(text, separator, visit); },
                .usual_mark = separator == ';' ? ',' : '.'};
    std::vector<TableRow> rows;
    try {
      table.scan([&](const TableRow& row) {
        rows.push_back(row);
        return rows.size() < sampled_rows;
      });
    } catch (const InputError&) {
      // An open quote is reported when the table is read, if this is its separator after all.
    }
    table.layout = find_layout(rows, options);
    if (!best || merit(table.layout) > merit(best->layout)) best = std::move(table);
  }
  return std::move(best).value();
}

// GDAL counts every workbook's days from 1900.
bool counts_days_from_1904(const std::string& path) {
  const std::string part = "/vsizip/{" + path + "}/xl/workbook.xml";
  const std::string xml = path_exists(part) ? read_whole_file(part) : "";
  return xml.find("date1904=\"1\"") != std::string::npos ||
         xml.find("date1904=\"true\"") != std::string::npos;
}

TableRow row_of_sheet(const OGRFeature& feature) {
  TableRow row{.cells = {}, .line = static_cast<std::size_t>(feature.GetFID())};
  for (int i = 0; i < feature.GetFieldCount(); ++i) {
    const bool is_real =
        feature.IsFieldSetAndNotNull(i) && feature.GetFieldDefnRef(i)->GetType() == OFTReal;
    row.cells.push_back(
        {is_real ? number_text(feature.GetFieldAsDouble(i)) : feature.GetFieldAsString(i)});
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
    Table table = split_table(CPLGetBasename(path.c_str()), decoded.text, options);
    table.declared = declared_types(path);
    table.crs = system_beside(path);
    source.owned = create_memory_dataset();
    TableReader(std::move(table), options, source).read();
  } catch (const InputError& error) {
    throw InputError("cannot read " + source.name + ": " + error.what());
  }
}

void read_sheets(GDALDataset& workbook, const SourceOptions& options, OpenedSource& source) {
  warn_of_unknown_options(options, source);
  if (counts_days_from_1904(workbook.GetDescription())) {
    source.warnings.push_back(source.name +
                              ": it uses the 1904 date system, so any dates are read four years "
                              "early; save it as CSV to keep them");
  }
  source.owned = create_memory_dataset();
  for (OGRLayer* sheet : workbook.GetLayers()) {
    Table table{.name = sheet->GetName(), .scan = [sheet](const RowVisitor& visit) {
                  for (const auto& feature : *sheet) {
                    if (const TableRow row = row_of_sheet(*feature);
                        row.width() > 0 && !visit(row)) {
                      break;
                    }
                  }
                }};
    table.layout = find_layout(first_rows(table.scan), options);
    try {
      TableReader(std::move(table), options, source).read();
    } catch (const InputError& error) {
      throw InputError("cannot read the sheet '" + std::string(sheet->GetName()) + "' of " +
                       source.name + ": " + error.what());
    }
  }
}

}  // namespace svd::detail
