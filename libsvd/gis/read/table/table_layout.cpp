#include "gis/read/table/table_layout.hpp"

#include <cpl_string.h>

#include <algorithm>
#include <set>

#include "base/message.hpp"
#include "base/text.hpp"
#include "gis/read/table/coordinate_text.hpp"
#include "gis/read/table/shape_text.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

using Rows = std::span<const TableRow>;

template <typename Test>
bool any_cell(Rows rows, std::size_t column, Test test) {
  return std::ranges::any_of(rows, [&](const TableRow& row) { return test(row.trimmed(column)); });
}

// Of those that have a value.
template <typename Test>
bool most_cells(Rows rows, std::size_t column, Test test) {
  std::ptrdiff_t lead = 0;
  for (const TableRow& row : rows) {
    if (!means_missing(row.trimmed(column))) lead += test(row.trimmed(column)) ? 1 : -1;
  }
  return lead > 0;
}

bool is_encoded_shape(std::string_view cell) {
  return looks_like_wkb(cell) || looks_like_geojson(cell);
}

bool is_pair(std::string_view cell) { return parse_coordinate_pair(cell).has_value(); }

// So like a latitude and a longitude that the column's name does not matter.
bool is_pair_of_degrees(std::string_view cell) {
  const auto pair = parse_coordinate_pair(cell);
  return pair && std::ranges::all_of(*pair, [](const Coordinate& half) {
           return half.hemisphere != 0 || (half.step < 0.005 && std::abs(half.value) <= 180);
         });
}

template <typename Test>
Columns columns_where(std::size_t count, Test test) {
  Columns columns;
  for (std::size_t column = 0; column < count; ++column) {
    if (test(column)) columns.push_back(column);
  }
  return columns;
}

Columns usual_shapes(const std::vector<std::string>& names, Rows data) {
  static constexpr std::string_view usual[] = {"geometry",    "geom", "thegeom", "wktgeom",
                                               "wkbgeometry", "wkb",  "shape",   "geojson"};
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (bare_name(names[column]) == "wkt") return {column};
  }
  return columns_where(names.size(), [&](std::size_t column) {
    return std::ranges::count(usual, bare_name(names[column])) > 0 &&
           (any_cell(data, column, looks_like_wkt) || any_cell(data, column, looks_like_wkb) ||
            any_cell(data, column, [](std::string_view cell) { return cell.starts_with('{'); }));
  });
}

Columns columns_with_wkt(const TableRow& row) {
  return columns_where(row.cells.size(),
                       [&](std::size_t column) { return looks_like_wkt(row.trimmed(column)); });
}

bool holds_coordinates(const PointColumns& point, Rows data) {
  const auto is_coordinate = [](std::string_view cell) {
    return parse_plain_coordinate(cell, '.', true) || parse_angle(cell, 'E');
  };
  return most_cells(data, point.x.column, is_coordinate) &&
         most_cells(data, point.y.column, is_coordinate);
}

// A column of the two letters that follows the coordinate, or is named after it.
std::optional<std::size_t> hemisphere_column(const AxisColumns& axis, std::string_view letters,
                                             const std::vector<std::string>& names, Rows data) {
  const std::size_t next = (axis.parts.empty() ? axis.column : axis.parts.back()) + 1;
  const std::vector<std::string> words = words_of_name(names[axis.column]);
  const Columns found = columns_where(names.size(), [&](std::size_t column) {
    return (column == next || (!words.empty() && bare_name(names[column]).starts_with(words[0]))) &&
           most_cells(data, column, [&](std::string_view cell) {
             return letters.find(hemisphere_named(cell, 'E')) != std::string_view::npos;
           });
  });
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::string cure_for_columns(const SourceOptions& options) {
  const std::string flag = mention(options.open_option());
  return "name the coordinates with " + flag + " X_POSSIBLE_NAMES=NAME " + flag +
         " Y_POSSIBLE_NAMES=NAME, or a column of WKT with " + flag + " GEOM_POSSIBLE_NAMES=NAME";
}

std::string too_many_columns(const Columns& columns, const TableLayout& layout,
                             const SourceOptions& options, const std::string& evidence = {}) {
  std::vector<std::string> names;
  for (const std::size_t column : columns) names.push_back(layout.names[column]);
  return "the geometry could be in any of the columns " + joined(names) + evidence + "; " +
         cure_for_columns(options);
}

Columns columns_of(const std::vector<PointColumns>& points, Columns columns = {}) {
  for (const PointColumns& point : points) {
    columns.insert(columns.end(), {point.x.column, point.y.column});
  }
  return columns;
}

// Tries the ways to find the geometry under one header. Each returns whether it found any.
class ColumnFinder {
 public:
  ColumnFinder(TableLayout& layout, Rows data, const SourceOptions& options)
      : layout_(layout), names_(layout.names), data_(data), options_(options) {}

  bool by_options(const std::optional<std::string>& shape, const std::optional<std::string>& x,
                  const std::optional<std::string>& y) {
    const Columns named = columns_named_by(shape.value_or(""), names_);
    if (named.size() == 1 && most_cells(data_, named.front(), is_pair)) {
      return take_one(named, layout_.pair_column);
    }
    return take_one(named, layout_.shape_column) ||
           ((x || y) && take_points(points_in(columns_named_by(x.value_or("x"), names_),
                                              columns_named_by(y.value_or("y"), names_), names_)));
  }

  bool by_usual_names(Columns known_shapes) {
    std::erase_if(known_shapes, [&](std::size_t column) { return column >= names_.size(); });
    return take_one(usual_shapes(names_, data_), layout_.shape_column) ||
           take_one(known_shapes, layout_.shape_column) || take_points(usual_points(names_));
  }

  bool by_loose_names() {
    NamedPoints found = loosely_named_points(names_);
    std::erase_if(found.points,
                  [&](const auto& point) { return !holds_coordinates(point, data_); });
    found.is_segment = found.is_segment && found.points.size() == 2;
    return take_points(found);
  }

  bool by_values() {
    const auto holding = [&](auto test, bool needs_name) {
      return columns_where(names_.size(), [&](std::size_t column) {
        return (!needs_name || is_name_of_pair(names_[column])) && most_cells(data_, column, test);
      });
    };
    return take_one(holding(is_encoded_shape, false), layout_.shape_column) || by_loose_names() ||
           take_one(holding(is_pair, true), layout_.pair_column) ||
           take_one(holding(is_pair_of_degrees, false), layout_.pair_column) ||
           take_points(loosely_named_points(names_));  // So that a refusal shows their values.
  }

 private:
  bool take_one(const Columns& columns, std::optional<std::size_t>& chosen) {
    if (columns.size() == 1) chosen = columns.front();
    if (columns.size() > 1) layout_.problem = too_many_columns(columns, layout_, options_);
    return !columns.empty();
  }

  bool take_points(NamedPoints found) {
    if (!found.unpaired.empty() || (found.is_segment && found.points.size() != 2)) {
      layout_.problem =
          too_many_columns(columns_of(found.points, found.unpaired), layout_, options_);
      return true;
    }
    for (PointColumns& point : found.points) {
      if (!point.is_lon_lat) continue;
      // One such column alone may be about something else, such as the side of a street.
      const auto east_west = hemisphere_column(point.x, "EW", names_, data_);
      const auto north_south = hemisphere_column(point.y, "NS", names_, data_);
      if (east_west && north_south) {
        point.x.hemisphere = east_west;
        point.y.hemisphere = north_south;
      }
    }
    layout_.points = std::move(found.points);
    layout_.is_segment = found.is_segment;
    return !layout_.points.empty();
  }

  TableLayout& layout_;
  const std::vector<std::string>& names_;
  Rows data_;
  const SourceOptions& options_;
};

enum class Effort : std::uint8_t { usual_names, loose_names, values };

// Takes rows[header] as the header, or none if it is rows.size().
TableLayout layout_with_header(Rows rows, std::size_t header, const Columns& known_shapes,
                               const SourceOptions& options, Effort effort = Effort::values) {
  TableLayout layout;
  const bool has_header = header < rows.size();
  const Rows data = rows.subspan(has_header ? header + 1 : 0);
  std::size_t width = has_header ? rows[header].cells.size() : 0;
  for (const TableRow& row : has_header ? data.first(0) : data) {
    width = std::max(width, row.width());
  }
  layout.header_line = has_header ? rows[header].line : 0;
  for (std::size_t column = 0; column < width; ++column) {
    const std::string_view name = has_header ? rows[header].trimmed(column) : "";
    layout.names.push_back(name.empty() ? "field_" + std::to_string(column + 1)
                                        : std::string(name));
  }
  const auto too_wide =
      std::ranges::count_if(data, [&](const TableRow& row) { return row.width() > width; });
  layout.is_regular = static_cast<std::size_t>(too_wide) * 2 <= data.size();

  const auto shape = option_value(options.open_options, "GEOM_POSSIBLE_NAMES");
  const auto x = option_value(options.open_options, "X_POSSIBLE_NAMES");
  const auto y = option_value(options.open_options, "Y_POSSIBLE_NAMES");
  const bool is_named = shape || x || y;
  ColumnFinder finder(layout, data, options);
  if (is_named ? finder.by_options(shape, x, y) : finder.by_usual_names(known_shapes)) {
    layout.recognition = Recognition::usual;
  } else if (!is_named && effort != Effort::usual_names &&
             (effort == Effort::values ? finder.by_values() : finder.by_loose_names())) {
    layout.recognition = Recognition::loose;
  } else {
    layout.problem =
        "no column looks like geometry among " + joined(layout.names) +
        (data.empty() ? "" : ", whose first row is " + quote_excerpt(data.front().text())) + "; " +
        cure_for_columns(options);
  }
  return layout;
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

}  // namespace

const PointColumns* TableLayout::point_of(std::size_t column) const {
  const auto found = std::ranges::find_if(points, [&](const PointColumns& point) {
    return point.x.column == column || point.y.column == column;
  });
  return found == points.end() ? nullptr : &*found;
}

std::string choice_of_columns(const TableLayout& layout, const SourceOptions& options,
                              const std::string& evidence) {
  return too_many_columns(columns_of(layout.points), layout, options, evidence);
}

TableLayout find_layout(std::span<const TableRow> rows, const SourceOptions& options) {
  if (const auto given = option_value(options.open_options, "HEADER_LINE")) {
    const std::optional<double> line = parse_number(*given);
    if (!line || !(*line >= 0)) {
      throw UsageError(mention(options.open_option()) +
                       " HEADER_LINE takes the number of a line, or 0 for no header");
    }
    const auto header = std::ranges::find_if(
        rows, [&](const TableRow& row) { return static_cast<double>(row.line) == *line; });
    const auto first = header == rows.end() ? rows.begin() : header + 1;
    return layout_with_header(rows, header - rows.begin(),
                              first == rows.end() ? Columns() : columns_with_wkt(*first), options);
  }
  if (!is_switched_on(options.open_options, "HEADERS", true)) {
    return layout_with_header(rows, rows.size(),
                              rows.empty() ? Columns() : columns_with_wkt(rows.front()), options);
  }
  // The header is the first row that names geometry columns. Failing that, it is the first widest
  // of the rows above the first whole geometry, or of all.
  const auto first_wkt = std::ranges::find_if(
      rows, [](const TableRow& row) { return !columns_with_wkt(row).empty(); });
  const Columns shapes = first_wkt != rows.end() ? columns_with_wkt(*first_wkt) : Columns();
  for (const Effort effort : {Effort::usual_names, Effort::loose_names}) {
    if (effort == Effort::loose_names && !shapes.empty()) break;
    for (auto row = rows.begin(); row != first_wkt; ++row) {
      const std::size_t header = row - rows.begin();
      if (layout_with_header(rows, header, {}, options, effort).recognition != Recognition::none) {
        return layout_with_header(rows, header, shapes, options);
      }
    }
  }
  const auto first_data =
      !shapes.empty() ? first_wkt : std::ranges::find_if(rows, [](const TableRow& row) {
        return std::ranges::any_of(row.cells, [](const TableCell& cell) {
          return is_encoded_shape(cell.text) || is_pair_of_degrees(cell.text);
        });
      });
  const auto widest = std::ranges::max_element(rows.begin(), first_data, {}, &TableRow::width);
  return layout_with_header(rows, widest == first_data ? rows.size() : widest - rows.begin(),
                            shapes, options);
}

std::optional<char> given_separator(const SourceOptions& options) {
  return option_letter(
      options, "SEPARATOR",
      {{"COMMA", ','}, {"SEMICOLON", ';'}, {"TAB", '\t'}, {"PIPE", '|'}, {"SPACE", ' '}});
}

std::optional<char> given_decimal_mark(const SourceOptions& options) {
  return option_letter(options, "DECIMAL", {{"POINT", '.'}, {"COMMA", ','}});
}

std::optional<bool> given_y_first(const SourceOptions& options) {
  const std::optional<char> first =
      option_letter(options, "COORDINATE_ORDER", {{"LAT_LON", 'y'}, {"LON_LAT", 'x'}});
  return first ? std::optional(first == 'y') : std::nullopt;
}

void warn_of_unknown_options(const SourceOptions& options, OpenedSource& source) {
  const std::set<std::string> known{"x_possible_names",  "y_possible_names", "geom_possible_names",
                                    "keep_geom_columns", "autodetect_type",  "encoding",
                                    "separator",         "decimal",          "header_line",
                                    "headers",           "coordinate_order"};
  for (const std::string& option : options.open_options) {
    if (!known.contains(to_lower(option.substr(0, option.find('='))))) {
      source.warnings.push_back(mention(options.open_option()) + ' ' + option +
                                " does not apply to a table, and is ignored");
    }
  }
}

}  // namespace svd::detail
