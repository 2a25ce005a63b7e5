// Coordinates as people write them: angles, and two numbers in one cell.
#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace svd::detail {

struct Coordinate {
  double value = 0;
  double step = 0;      // What its last digit is worth.
  char hemisphere = 0;  // 'N', 'S', 'E' or 'W', if the text names one. The value has its sign.

  [[nodiscard]] bool is_latitude() const { return hemisphere == 'N' || hemisphere == 'S'; }
  [[nodiscard]] bool is_longitude() const { return hemisphere == 'E' || hemisphere == 'W'; }
};

using CoordinatePair = std::array<Coordinate, 2>;

// The hemisphere that a letter or a word names, or 0. The letter O is east in German and west in
// French, so the caller says which it is, or 0 if that is not known.
char hemisphere_named(std::string_view word, char letter_o = 0);

// A plain number. One that can be read only with the other decimal mark is read so.
std::optional<Coordinate> parse_plain_coordinate(std::string_view text, char mark,
                                                 bool allows_groups);

// Degrees, perhaps with minutes and seconds: 47.14°, 47°08'29.4"N, S 33 51.4, -0:30:15.
std::optional<Coordinate> parse_angle(std::string_view text, char letter_o = 0);

// "47.14, 9.52", "(47.14 9.52)" or two angles, in the order in which they are written.
std::optional<CoordinatePair> parse_coordinate_pair(std::string_view text);

}  // namespace svd::detail
