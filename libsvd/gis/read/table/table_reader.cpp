#include "gis/read/table/table_reader.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "base/message.hpp"
#include "base/text.hpp"
#include "gis/ogr/ogr_crs.hpp"
#include "gis/ogr/ogr_shape.hpp"
#include "gis/read/table/shape_text.hpp"
#include "gis/read/table/table_crs.hpp"
#include "gis/read/table/table_points.hpp"
#include "gis/read/table/table_types.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

// Knows the row in which a spreadsheet has summed the coordinates. It must both say so and add up,
// since a place may be called Total.
class TotalRows {
 public:
  // To be called for each row in turn.
  bool is_total(const TableRow& row, Point point) {
    const auto adds_up = [](double shown, double sum) {
      return std::abs(shown - sum) <= 1e-5 * std::abs(sum);  // A sheet shows it rounded.
    };
    const auto says_so = [](const TableCell& cell) {
      const std::string text = to_lower(cell.text);
      return std::ranges::any_of(
          std::array{"total", "sum", "somm", "gesamt", "totaal"},
          [&](const char* word) { return text.find(word) != std::string::npos; });
    };
    if (count_ > 1 && adds_up(point.x, sum_.x) && adds_up(point.y, sum_.y) &&
        std::ranges::any_of(row.cells, says_so)) {
      return true;
    }
    sum_ = {sum_.x + point.x, sum_.y + point.y};
    ++count_;
    return false;
  }

 private:
  Point sum_;
  std::size_t count_ = 0;
};

class TableReader {
 public:
  TableReader(const Table& table, const SourceOptions& options, OpenedSource& source)
      : table_(table),
        layout_(table.layout),
        options_(options),
        source_(source),
        notes_(source.notes[table.name]),
        types_(table.layout, table.is_sheet) {}

  void read() {
    TableCrs crs(layout_, options_);
    for_each_row([&](const TableRow& row) {
      // The cells of such a row are not under their names, and would spoil the columns' types.
      if (table_.is_aligned && row.width() != layout_.names.size()) return;
      types_.observe(row);
      crs.observe(row);
    });
    settle_mark();
    TablePoints points(layout_, types_, options_);
    if (notes_.error.empty()) {
      points.survey([&](const RowVisitor& visit) { scan_data(visit); }, source_.name, notes_);
    }
    choose_fields();
    create_layer(crs.choose(
        table_.crs,
        layout_.shape_column ? layout_.names[*layout_.shape_column] : points.column_name(),
        points.is_lon_lat(), source_.name, notes_));
    GIntBig fid = 0;
    for_each_row([&](const TableRow& row) { add_row(row, ++fid, points); });
    report_faults(fid);
    notes_.is_loosely_read = layout_.recognition != Recognition::usual;
  }

 private:
  void scan_data(const RowVisitor& visit) const {
    table_.scan([&](const TableRow& row) { return row.line <= layout_.header_line || visit(row); });
  }

  template <typename Visit>
  void for_each_row(Visit visit) const {
    scan_data([&](const TableRow& row) {
      visit(row);
      return true;
    });
  }

  void warn(const std::string& warning) {
    if (!warning.empty()) notes_.warnings.push_back(source_.name + ": " + warning);
  }

  [[nodiscard]] std::string doubt_of_mark(const std::string& number) const {
    return number + " could have a decimal mark or a thousands separator; give the decimal mark " +
           "with " + mention(options_.open_option()) + " DECIMAL=POINT or DECIMAL=COMMA";
  }

  void settle_mark() {
    const std::string doubtful =
        types_.settle_mark(given_decimal_mark(options_), table_.usual_mark);
    if (!doubtful.empty()) {
      notes_.error = source_.name + ": the coordinate " + doubt_of_mark(doubtful);
    } else if (layout_.names.empty()) {
      notes_.error = source_.name + " is empty";
    } else if (!layout_.problem.empty()) {
      notes_.error = source_.name + ": " + layout_.problem;
    }
  }

  [[nodiscard]] bool is_kept(std::size_t column) const {
    const bool is_shape = column == layout_.shape_column;
    if (is_shape || column == layout_.pair_column || layout_.point_of(column) != nullptr) {
      return is_switched_on(options_.open_options, "KEEP_GEOM_COLUMNS", !is_shape);
    }
    // Otherwise it is a stray separator.
    return types_.has_values(column) ||
           layout_.names[column] != "field_" + std::to_string(column + 1);
  }

  void choose_fields() {
    const bool is_declared = table_.declared.size() == layout_.names.size();
    if (!is_declared && !table_.declared.empty()) {
      warn("its .csvt file is ignored, since it has " + std::to_string(table_.declared.size()) +
           " types for " + std::to_string(layout_.names.size()) + " columns");
    }
    std::set<std::string> taken;
    for (std::size_t column = 0; column < layout_.names.size(); ++column) {
      if (!is_kept(column)) continue;
      Field field = is_declared ? table_.declared[column].field : Field();
      field.name = layout_.names[column];
      for (int number = 1; !taken.insert(to_lower(field.name)).second; ++number) {
        field.name = layout_.names[column] + '_' + std::to_string(number);
      }
      if (!is_declared && is_switched_on(options_.open_options, "AUTODETECT_TYPE", true)) {
        field.type = types_.type(column);
        if (const std::string doubtful = types_.doubtful_number(column); !doubtful.empty()) {
          warn("the column " + field.name + " is kept as text, since " + doubt_of_mark(doubtful));
        }
      }
      const PointColumns* point = layout_.point_of(column);
      fields_.emplace_back(field, column, types_.decimal_mark(),
                           point == nullptr || !point->is_lon_lat);
    }
    if (!is_declared) return;
    for_each_row([&](const TableRow& row) {
      for (TableField& field : fields_) field.check(row);
    });
    for (TableField& field : fields_) warn(field.finish_check());
  }

  void create_layer(const Crs& crs) {
    OGRwkbGeometryType type = layout_.is_segment ? wkbLineString : wkbPoint;
    if (layout_.shape_column) type = wkbUnknown;
    if (!notes_.error.empty()) type = wkbNone;
    layer_ = source_.owned->CreateLayer(table_.name.c_str(),
                                        const_cast<OGRSpatialReference*>(to_ogr(crs)), type);
    for (const TableField& each : fields_) {
      const Field& field = each.field();
      OGRFieldDefn definition(field.name.c_str(), static_cast<OGRFieldType>(field.type));
      definition.SetSubType(static_cast<OGRFieldSubType>(field.subtype));
      std::ignore = layer_->CreateField(&definition);
    }
  }

  std::optional<RowFault> set_geometry(const TableRow& row, const TablePoints& points,
                                       OGRFeature& feature) {
    if (row.width() > layout_.names.size()) {
      return RowFault{"has more cells than the header", quote_excerpt(row.text())};
    }
    if (table_.is_aligned && row.width() < layout_.names.size()) {
      return RowFault{"has fewer cells than the header", quote_excerpt(row.text())};
    }
    if (layout_.shape_column) {
      const std::string_view cell = row.trimmed(*layout_.shape_column);
      if (cell.empty()) return std::nullopt;
      feature.SetGeometryDirectly(parse_shape(cell, row.line).release());
      if (feature.GetGeometryRef() != nullptr) return std::nullopt;
      return RowFault{"has a geometry that is not WKT", quote_excerpt(cell) + " in the column " +
                                                            layout_.names[*layout_.shape_column]};
    }
    if (std::optional<RowFault> fault = points.read(row, ends_)) return fault;
    if (totals_.is_total(row, ends_.front())) return RowFault{"is the total of the rows above"};
    const RowGeometry geometry =
        ends_.size() == 1 ? RowGeometry(ends_.front()) : RowGeometry(Line{ends_});
    feature.SetGeometryDirectly(to_ogr(geometry, false, false).release());
    return std::nullopt;
  }

  void add_row(const TableRow& row, GIntBig fid, const TablePoints& points) {
    OGRFeature feature(layer_->GetLayerDefn());
    feature.SetFID(fid);
    const GdalErrors quiet;
    for (int index = 0; index < feature.GetFieldCount(); ++index) {
      fields_[index].set(feature, index, row);
    }
    if (const auto fault =
            notes_.error.empty() ? set_geometry(row, points, feature) : std::nullopt) {
      notes_.rejects[fid] = fault->reason;
      if (!fault->value.empty() && !examples_.contains(fault->reason)) {
        examples_[fault->reason] =
            "line " + std::to_string(row.line) + ' ' + fault->reason + ": " + fault->value;
      }
    }
    if (layer_->CreateFeature(&feature) != OGRERR_NONE) {
      throw InputError("it does not fit in memory");
    }
  }

  // Rejects are counted by their reason alone, so the values are shown here.
  void report_faults(GIntBig row_count) {
    if (!examples_.empty() && std::ssize(notes_.rejects) == row_count) {
      notes_.error = source_.name + " has no usable feature: " + examples_.begin()->second;
      return;
    }
    for (const auto& [reason, example] : examples_) warn(example);
  }

  const Table& table_;
  const TableLayout& layout_;
  const SourceOptions& options_;
  OpenedSource& source_;
  LayerNotes& notes_;
  TableTypes types_;
  TotalRows totals_;
  OGRLayer* layer_ = nullptr;
  std::vector<TableField> fields_;
  std::vector<Point> ends_;
  std::map<std::string, std::string> examples_;  // The first row for each reason.
};

}  // namespace

void read_table(const Table& table, const SourceOptions& options, OpenedSource& source) {
  TableReader(table, options, source).read();
}

}  // namespace svd::detail
