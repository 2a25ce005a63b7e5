#include "gis/read/table/table_layout.hpp"

#include <cpl_string.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "base/message.hpp"
#include "base/text.hpp"
#include "gis/ogr/opened_source.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

using Columns = std::vector<std::size_t>;

struct AxisNames {
  std::vector<std::string> x;
  std::vector<std::string> y;
  bool is_lon_lat = false;
};

const std::array<AxisNames, 3>& usual_axis_names() {
  static const std::array<AxisNames, 3> names{{
      {{"lon", "long", "lng", "longitude", "decimallongitude"},
       {"lat", "latitude", "decimallatitude"},
       true},
      {{"x", "xcoord", "xcoordinate", "coordx", "pointx"},
       {"y", "ycoord", "ycoordinate", "coordy", "pointy"}},
      {{"easting", "eastings", "east"}, {"northing", "northings", "north"}},
  }};
  return names;
}

bool is_among(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

// "X_Coord (m)" becomes "xcoord".
std::string bare_name(std::string_view name) {
  std::string bare = to_lower(name.substr(0, name.find_first_of("([")));
  std::erase_if(
      bare, [](char c) { return std::string_view(" _-.#*:").find(c) != std::string_view::npos; });
  return bare;
}

bool looks_like_wkt(std::string_view cell) {
  const std::string text = to_lower(cell.substr(0, 64));
  std::string_view rest = text;
  if (rest.starts_with("srid=")) rest.remove_prefix(rest.find(';') + 1);
  if (rest.starts_with("multi")) rest.remove_prefix(5);
  for (const std::string_view type :
       {"point", "linestring", "polygon", "geometrycollection", "circularstring", "compoundcurve",
        "curvepolygon", "curve", "surface"}) {
    if (rest.starts_with(type)) {
      rest.remove_prefix(std::min(rest.size(), rest.find_first_not_of(" zm", type.size())));
      const std::size_t number = rest.find_first_not_of("( ");
      return rest == "empty" ||
             (rest.starts_with('(') && number != std::string_view::npos &&
              (type == "geometrycollection" || type.find("curve") != std::string_view::npos ||
               type == "surface" || rest.find_first_of("0123456789") != std::string_view::npos));
    }
  }
  return false;
}

bool looks_like_encoded_shape(std::string_view cell) {
  constexpr std::size_t shortest_wkb = 42;
  const auto is_hex = [](char c) { return std::isxdigit(static_cast<unsigned char>(c)) != 0; };
  return cell.starts_with('{') ||
         (cell.size() >= shortest_wkb && std::ranges::all_of(cell, is_hex));
}

// The columns that an open option names; as in GDAL, `*` may stand for the start or the end.
Columns columns_named_by(const std::string& patterns, const std::vector<std::string>& names) {
  Columns columns;
  const CPLStringList list(
      CSLTokenizeString2(to_lower(patterns).c_str(), ",", CSLT_STRIPLEADSPACES));
  for (int i = 0; i < list.size() && columns.empty(); ++i) {
    std::string_view pattern = list[i];
    const bool has_any_start = pattern.starts_with('*');
    pattern.remove_prefix(has_any_start ? 1 : 0);
    const bool has_any_end = pattern.ends_with('*');
    pattern.remove_suffix(has_any_end ? 1 : 0);
    for (std::size_t column = 0; column < names.size(); ++column) {
      const std::string name = to_lower(names[column]);
      if (name.find(pattern) != std::string::npos && (has_any_start || name.starts_with(pattern)) &&
          (has_any_end || name.ends_with(pattern)) &&
          (has_any_start || has_any_end || name == pattern)) {
        columns.push_back(column);
      }
    }
  }
  return columns;
}

Columns columns_called(const std::vector<std::string>& axis,
                       const std::vector<std::string>& affixes,
                       const std::vector<std::string>& names) {
  Columns columns;
  for (std::size_t column = 0; column < names.size(); ++column) {
    const std::string name = bare_name(names[column]);
    if (std::ranges::any_of(affixes, [&](const std::string& affix) {
          return (name.starts_with(affix) && is_among(axis, name.substr(affix.size()))) ||
                 (name.ends_with(affix) &&
                  is_among(axis, name.substr(0, name.size() - affix.size())));
        })) {
      columns.push_back(column);
    }
  }
  return columns;
}

// Each way of reading coordinates: the candidates for x and y, or for those of two ends.
std::vector<std::vector<Columns>> coordinate_choices(const std::vector<std::string>& names) {
  std::vector<std::vector<Columns>> choices;
  const std::vector<std::vector<std::string>> point{{""}};
  const std::vector<std::vector<std::string>> ends{{"1", "start", "from", "begin"},
                                                   {"2", "end", "to"}};
  for (const auto& places : {point, ends}) {
    for (const AxisNames& axes : usual_axis_names()) {
      std::vector<Columns> choice;
      for (const std::vector<std::string>& affixes : places) {
        choice.push_back(columns_called(axes.x, affixes, names));
        choice.push_back(columns_called(axes.y, affixes, names));
      }
      if (std::ranges::none_of(choice, &Columns::empty)) choices.push_back(choice);
    }
  }
  return choices;
}

Columns shape_choices(const std::vector<std::string>& names, std::span<const TableRow> data) {
  const std::vector<std::string> usual{"wkt",         "geometry", "geom",  "thegeom", "wktgeom",
                                       "wkbgeometry", "wkb",      "shape", "geojson"};
  Columns columns;
  for (std::size_t column = 0; column < names.size(); ++column) {
    const bool is_usual = is_among(usual, bare_name(names[column]));
    if (bare_name(names[column]) == "wkt") return {column};
    if (is_usual && std::ranges::any_of(data, [&](const TableRow& row) {
          return looks_like_wkt(row.trimmed(column)) ||
                 looks_like_encoded_shape(row.trimmed(column));
        })) {
      columns.push_back(column);
    }
  }
  return columns;
}

Columns columns_with_wkt(const TableRow& row) {
  Columns columns;
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    if (looks_like_wkt(row.trimmed(column))) columns.push_back(column);
  }
  return columns;
}

std::string cure_for_columns(const SourceOptions& options) {
  const std::string flag = mention(options.open_option());
  return "name the coordinates with " + flag + " X_POSSIBLE_NAMES=NAME " + flag +
         " Y_POSSIBLE_NAMES=NAME, or a column of WKT with " + flag + " GEOM_POSSIBLE_NAMES=NAME";
}

void settle_columns(TableLayout& layout, const Columns& shapes,
                    const std::vector<std::vector<Columns>>& coordinates,
                    const SourceOptions& options) {
  Columns all = shapes;
  for (const auto& choice : std::span(coordinates).first(shapes.empty() ? coordinates.size() : 0)) {
    for (const Columns& columns : choice) all.insert(all.end(), columns.begin(), columns.end());
  }
  layout.is_recognised = !all.empty();
  if (shapes.size() == 1) {
    layout.shape_column = shapes.front();
  } else if (shapes.empty() && coordinates.size() == 1 &&
             all.size() == coordinates.front().size()) {
    layout.coordinate_columns = all;
    const std::string x = bare_name(layout.names[all.front()]);
    const std::string y = bare_name(layout.names[all[1]]);
    layout.is_lon_lat =
        (x.find("lon") != std::string::npos || x.find("lng") != std::string::npos) &&
        y.find("lat") != std::string::npos;
  } else {
    std::vector<std::string> names;
    for (const std::size_t column : all) names.push_back(layout.names[column]);
    layout.problem =
        (all.empty() ? "no column looks like geometry among " + joined(layout.names)
                     : "the geometry could be in any of the columns " + joined(names)) +
        "; " + cure_for_columns(options);
  }
}

// Takes rows[header] as the header, or none if it is rows.size().
TableLayout layout_with_header(std::span<const TableRow> rows, std::size_t header,
                               const Columns& known_shapes, const SourceOptions& options) {
  TableLayout layout;
  const bool has_header = header < rows.size();
  const std::span<const TableRow> data = rows.subspan(has_header ? header + 1 : 0);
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

  const auto shape_names = option_value(options.open_options, "GEOM_POSSIBLE_NAMES");
  const auto x_names = option_value(options.open_options, "X_POSSIBLE_NAMES");
  const auto y_names = option_value(options.open_options, "Y_POSSIBLE_NAMES");
  Columns shapes;
  std::vector<std::vector<Columns>> coordinates;
  if (shape_names || x_names || y_names) {
    shapes = columns_named_by(shape_names.value_or(""), layout.names);
    coordinates = {{columns_named_by(x_names.value_or("x"), layout.names),
                    columns_named_by(y_names.value_or("y"), layout.names)}};
    if (!(x_names || y_names) || std::ranges::any_of(coordinates.front(), &Columns::empty)) {
      coordinates.clear();
    }
  } else {
    shapes = shape_choices(layout.names, data);
    coordinates = coordinate_choices(layout.names);
    if (shapes.empty()) {
      shapes = known_shapes;
      std::erase_if(shapes, [&](std::size_t column) { return column >= width; });
    }
  }
  settle_columns(layout, shapes, coordinates, options);
  return layout;
}

}  // namespace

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
  if (!CPLTestBool(option_value(options.open_options, "HEADERS").value_or("YES").c_str())) {
    return layout_with_header(rows, rows.size(),
                              rows.empty() ? Columns() : columns_with_wkt(rows.front()), options);
  }
  // The header is the first row that names geometry columns. Failing that, it is the first widest
  // of the rows above the first WKT, or of all.
  const auto first_wkt = std::ranges::find_if(
      rows, [](const TableRow& row) { return !columns_with_wkt(row).empty(); });
  const Columns shapes = first_wkt != rows.end() ? columns_with_wkt(*first_wkt) : Columns();
  for (auto row = rows.begin(); row != first_wkt; ++row) {
    if (layout_with_header(rows, row - rows.begin(), {}, options).is_recognised) {
      return layout_with_header(rows, row - rows.begin(), shapes, options);
    }
  }
  const auto widest = std::ranges::max_element(rows.begin(), first_wkt, {}, &TableRow::width);
  return layout_with_header(rows, widest == first_wkt ? rows.size() : widest - rows.begin(), shapes,
                            options);
}

}  // namespace svd::detail
