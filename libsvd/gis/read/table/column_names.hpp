// Which columns hold coordinates, going by their names.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace svd::detail {

using Columns = std::vector<std::size_t>;

struct AxisColumns {
  std::size_t column = 0;
  Columns parts{};                          // Minutes and seconds, if they have their own columns.
  std::optional<std::size_t> hemisphere{};  // A column of N and S, or of E and W.
};

struct PointColumns {
  AxisColumns x;
  AxisColumns y;
  bool is_lon_lat = false;
};

// The candidates for a table's coordinates.
struct NamedPoints {
  std::vector<PointColumns> points;
  bool is_segment = false;  // The two points are its ends. Otherwise several are alternatives.
  Columns unpaired{};       // All the candidates, if it is not clear which go together.
};

// "X_Coord (m)" becomes "xcoord".
std::string bare_name(std::string_view name);

// In lower case and without accents: "geoLänge (°W)" has geo, lange and w.
std::vector<std::string> words_of_name(std::string_view name);

// By the usual English names, and nothing more: x and y, lon and lat, easting and northing.
NamedPoints usual_points(const std::vector<std::string>& names);

// By two names that differ only in the word for the axis, in any of the main European languages.
NamedPoints loosely_named_points(const std::vector<std::string>& names);

// By an open option's patterns; as in GDAL, `*` may stand for the start or the end.
Columns columns_named_by(const std::string& patterns, const std::vector<std::string>& names);
NamedPoints points_in(const Columns& x, const Columns& y, const std::vector<std::string>& names);

// Whether a name such as "Longitude (W)" says that the column counts to the west or the south.
bool counts_backward(std::string_view name, bool is_x);

// What the letter O means in the language of a longitude's name: 'E', 'W', or 0 if unknown.
char meaning_of_letter_o(std::string_view name);

// For a column that holds both coordinates.
bool is_name_of_pair(std::string_view name);
std::optional<bool> names_y_first(std::string_view name);

}  // namespace svd::detail
