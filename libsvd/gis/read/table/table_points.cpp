#include "gis/read/table/table_points.hpp"

#include <algorithm>
#include <cmath>

#include "base/message.hpp"
#include "base/text.hpp"
#include "gis/ogr/ogr_crs.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

// Two copies of a point may differ by a change of datum, such as from NAD83 to WGS 84.
constexpr double agreeing_metres = 2;
constexpr double metres_in_degree = 111'000;

bool are_same_numbers(const CoordinatePair& a, const CoordinatePair& b, bool is_lon_lat) {
  const double slack = is_lon_lat ? agreeing_metres / metres_in_degree : 0;
  return std::ranges::equal(a, b, [&](const Coordinate& one, const Coordinate& other) {
    return std::abs(one.value - other.value) <= std::max({one.step, other.step, slack});
  });
}

bool is_projection_of(const CoordinatePair& projected, const CoordinatePair& lon_lat,
                      const Transform& transform) {
  std::array<Point, 1> point{{{lon_lat[0].value, lon_lat[1].value}}};
  const double step = std::max(lon_lat[0].step, lon_lat[1].step);
  const double slack = std::max({projected[0].step, projected[1].step, agreeing_metres}) +
                       2 * std::min(step, 1e-3) * metres_in_degree;
  return transform.apply(point) &&
         std::hypot(point[0].x - projected[0].value, point[0].y - projected[1].value) <= slack;
}

// To Web Mercator or to a UTM zone near the point, if either gives these numbers.
std::optional<Transform> find_projection(const CoordinatePair& projected,
                                         const CoordinatePair& lon_lat) {
  if (!(std::abs(lon_lat[0].value) <= 180)) return std::nullopt;
  const int zone = static_cast<int>((lon_lat[0].value + 180) / 6);
  const int first_zone = lon_lat[1].value < 0 ? 32701 : 32601;
  for (const int code : {3857, first_zone + zone % 60, first_zone + (zone + 1) % 60,
                         first_zone + (zone + 59) % 60}) {
    Transform transform(wgs84(), parse_crs("EPSG:" + std::to_string(code)));
    if (is_projection_of(projected, lon_lat, transform)) return transform;
  }
  return std::nullopt;
}

// Hemisphere letters go before the order of the cells. Nothing if they contradict each other.
std::optional<CoordinatePair> ordered_by_letters(CoordinatePair pair) {
  if (pair[0].is_latitude() && pair[1].is_longitude()) std::swap(pair[0], pair[1]);
  return pair[0].is_latitude() || pair[1].is_longitude() ? std::nullopt : std::optional(pair);
}

Columns all_columns(const AxisColumns& axis) {
  Columns columns{axis.column};
  columns.insert(columns.end(), axis.parts.begin(), axis.parts.end());
  if (axis.hemisphere) columns.push_back(*axis.hemisphere);
  return columns;
}

std::string text_in(const TableRow& row, const Columns& columns) {
  std::string text;
  for (const std::size_t column : columns) text.append(row.trimmed(column)) += ' ';
  return std::string(trim_spaces(text));
}

}  // namespace

TablePoints::TablePoints(const TableLayout& layout, const TableTypes& types,
                         const SourceOptions& options)
    : layout_(layout), options_(options), mark_(types.decimal_mark()) {
  for (const PointColumns& point : layout.points) {
    readers_.push_back({{point.x, meaning_of_letter_o(layout.names[point.x.column])},
                        {point.y},
                        point.is_lon_lat || types.is_mostly_angles(point.x.column)});
  }
  if (!layout.is_segment) std::ranges::stable_partition(readers_, &Reader::is_lon_lat);
  is_lon_lat_ = !readers_.empty() && readers_.front().is_lon_lat;
}

void TablePoints::survey(const TableScan& data_rows, const std::string& name, LayerNotes& notes) {
  const auto warn = [&](const std::string& warning) {
    if (!warning.empty()) notes.warnings.push_back(name + ": " + warning);
  };
  if (layout_.pair_column) warn(settle_order(data_rows));
  for (Reader& reader : readers_) {
    if (!reader.is_lon_lat) continue;
    warn(settle_direction(data_rows, reader.x, true));
    warn(settle_direction(data_rows, reader.y, false));
  }
  if (readers_.size() > 1 && !layout_.is_segment) {
    if (const std::string error = settle_twins(data_rows); !error.empty()) {
      notes.error = name + ": " + error;
    }
  }
}

std::string TablePoints::column_name() const {
  if (layout_.pair_column) return layout_.names[*layout_.pair_column];
  return readers_.empty() ? "" : layout_.names[readers_.front().x.columns.column];
}

// Under "Longitude (W)", people write 122.68 or -122.68 for the same meridian.
std::string TablePoints::settle_direction(const TableScan& data_rows, Axis& axis, bool is_x) {
  const std::string& name = layout_.names[axis.columns.column];
  if (!counts_backward(name, is_x)) return {};
  bool has_positive = false;
  std::string negative;
  data_rows([&](const TableRow& row) {
    if (const auto read = coordinate(row, axis, true); read && read->hemisphere == 0) {
      has_positive = has_positive || read->value > 0;
      if (read->value < 0 && negative.empty()) negative = row.quote(axis.columns.column);
    }
    return true;
  });
  axis.is_reversed = has_positive;
  if (!has_positive || negative.empty()) return {};
  return "the column " + name + " counts to the " + (is_x ? "west" : "south") + ", so " + negative +
         " is taken as " + (is_x ? "east" : "north") + "; rename the column if that is wrong";
}

std::string TablePoints::settle_order(const TableScan& data_rows) {
  const std::size_t column = *layout_.pair_column;
  std::ptrdiff_t degrees_lead = 0;
  std::array<std::size_t, 2> past_the_pole{};
  std::string example;
  data_rows([&](const TableRow& row) {
    if (const auto pair = parse_coordinate_pair(row.trimmed(column))) {
      const std::array sizes{std::abs((*pair)[0].value), std::abs((*pair)[1].value)};
      degrees_lead += std::ranges::max(sizes) <= 360 && std::ranges::min(sizes) <= 90 ? 1 : -1;
      for (std::size_t i = 0; i < 2; ++i) past_the_pole[i] += sizes[i] > 90 ? 1 : 0;
      if (example.empty() && (*pair)[0].hemisphere == 0) example = row.quote(column);
    }
    return true;
  });
  const std::string& name = layout_.names[column];
  const bool is_planar = bare_name(name).ends_with("xy") || bare_name(name).ends_with("yx") ||
                         (!options_.s_srs.empty() &&
                          !parse_crs(options_.s_srs, options_.read.srs_option()).is_geographic());
  is_lon_lat_ = degrees_lead > 0 && !is_planar;
  std::optional<bool> is_y_first = given_y_first(options_);
  if (!is_y_first) is_y_first = names_y_first(name);
  if (!is_y_first && !is_lon_lat_) is_y_first = false;
  if (!is_y_first && (past_the_pole[0] == 0) != (past_the_pole[1] == 0)) {
    is_y_first = past_the_pole[0] == 0;
  }
  // Square brackets come from GeoJSON, which has the longitude first.
  is_y_first_ = is_y_first.value_or(!example.starts_with("'["));
  if (is_y_first || example.empty()) return {};
  return example + " is read as " + (is_y_first_ ? "latitude, longitude" : "longitude, latitude") +
         "; give the order of the column " + name + " with " +
         mention(options_.open_option(), "COORDINATE_ORDER=LAT_LON") + " or LON_LAT";
}

std::string TablePoints::settle_twins(const TableScan& data_rows) {
  std::vector<std::optional<Transform>> projections(readers_.size());
  std::vector<double> finest(readers_.size(), 1);
  std::vector<bool> is_compared(readers_.size());
  std::vector<bool> fills_gap(readers_.size());
  std::string evidence;
  data_rows([&](const TableRow& row) {
    const std::optional<CoordinatePair> first = reading(row, readers_.front());
    for (std::size_t i = 0; i < readers_.size() && evidence.empty(); ++i) {
      const std::optional<CoordinatePair> other = reading(row, readers_[i]);
      if (other) finest[i] = std::min(finest[i], (*other)[0].step);
      fills_gap[i] = fills_gap[i] || (other && !first);
      if (!first || !other || ((*first)[0].value == 0 && (*first)[1].value == 0)) continue;
      // A CRS given by the user may be that of either pair.
      if (!is_compared[i] && is_lon_lat_ && !readers_[i].is_lon_lat && options_.s_srs.empty() &&
          !are_same_numbers(*first, *other, true)) {
        projections[i] = find_projection(*other, *first);
        readers_[i].is_stand_in = false;
      }
      is_compared[i] = true;
      if (projections[i] ? !is_projection_of(*other, *first, *projections[i])
                         : !are_same_numbers(*first, *other, is_lon_lat_)) {
        const auto shown = [&](const Reader& reader) {
          return quote_excerpt(text_in(row, {reader.x.columns.column, reader.y.columns.column}));
        };
        evidence = ", and line " + std::to_string(row.line) + " has both " +
                   shown(readers_.front()) + " and " + shown(readers_[i]);
      }
    }
    return evidence.empty();
  });
  std::size_t best = 0;
  for (std::size_t i = 1; i < readers_.size() && evidence.empty(); ++i) {
    if (fills_gap[i] && !is_compared[i]) evidence = ", and no row has them all";
    if (readers_[i].is_stand_in && finest[i] < finest[best]) best = i;
  }
  std::swap(readers_.front(), readers_[best]);
  return evidence.empty() ? "" : choice_of_columns(layout_, options_, evidence);
}

std::optional<Coordinate> TablePoints::coordinate(const TableRow& row, const Axis& axis,
                                                  bool is_lon_lat) const {
  const AxisColumns& columns = axis.columns;
  const std::string_view text = row.trimmed(columns.column);
  if (means_missing(text)) return std::nullopt;
  std::optional<Coordinate> read;
  if (columns.parts.empty() && !columns.hemisphere) {
    read = parse_plain_coordinate(text, mark_, !is_lon_lat);
  }
  if (!read && is_lon_lat) {
    read = parse_angle(text_in(row, all_columns(columns)), axis.letter_o);
    if (!read && columns.hemisphere && columns.parts.empty()) {  // It may have the letter as well.
      read = parse_angle(text, axis.letter_o);
      if (read && read->hemisphere == 0) return std::nullopt;
    }
  }
  if (read && !std::isfinite(read->value)) {
    throw InputError("line " + std::to_string(row.line) + " has the coordinate " +
                     quote_excerpt(text) + ", which is not a finite number; correct or remove it");
  }
  if (read && axis.is_reversed && read->hemisphere == 0) read->value = -read->value;
  return read;
}

std::optional<CoordinatePair> TablePoints::reading(const TableRow& row,
                                                   const Reader& reader) const {
  const std::optional<Coordinate> x = coordinate(row, reader.x, reader.is_lon_lat);
  const std::optional<Coordinate> y = coordinate(row, reader.y, reader.is_lon_lat);
  return x && y ? ordered_by_letters({*x, *y}) : std::nullopt;
}

std::optional<CoordinatePair> TablePoints::reading_of_pair(const TableRow& row) const {
  std::optional<CoordinatePair> pair = parse_coordinate_pair(row.trimmed(*layout_.pair_column));
  if (pair && is_y_first_) std::swap((*pair)[0], (*pair)[1]);
  return pair ? ordered_by_letters(*pair) : std::nullopt;
}

RowFault TablePoints::unreadable(const TableRow& row, const Columns& columns) const {
  if (row.trimmed(columns.front()).empty()) return {"lacks a coordinate"};
  return {
      "has a coordinate that is not a number",
      quote_excerpt(text_in(row, columns)) + " in the column " + layout_.names[columns.front()]};
}

RowFault TablePoints::fault(const TableRow& row, const Reader& reader) const {
  for (const Axis* axis : {&reader.x, &reader.y}) {
    if (!coordinate(row, *axis, reader.is_lon_lat)) {
      return unreadable(row, all_columns(axis->columns));
    }
  }
  return {"has a hemisphere that does not fit its column",
          quote_excerpt(text_in(row, {reader.x.columns.column, reader.y.columns.column}))};
}

std::optional<RowFault> TablePoints::read(const TableRow& row, std::vector<Point>& points) const {
  points.clear();
  const auto keep = [&](const std::optional<CoordinatePair>& read) {
    if (read) points.push_back({(*read)[0].value, (*read)[1].value});
    return read.has_value();
  };
  if (layout_.pair_column) {
    if (keep(reading_of_pair(row))) return std::nullopt;
    return unreadable(row, {*layout_.pair_column});
  }
  for (const Reader& reader : readers_) {
    const bool is_read = reader.is_stand_in && keep(reading(row, reader));
    if (layout_.is_segment && !is_read) return fault(row, reader);
    if (!layout_.is_segment && is_read) break;
  }
  return points.empty() ? std::optional(fault(row, readers_.front())) : std::nullopt;
}

}  // namespace svd::detail
