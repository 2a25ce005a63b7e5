// Works out what a table's columns hold, and how it writes numbers.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "gis/read/table/table_layout.hpp"
#include "job/attributes.hpp"
#include "svd/geometry.hpp"

namespace svd::detail {

// Shown every row first, and then asked.
class TableTypes {
 public:
  explicit TableTypes(const TableLayout& layout) : layout_(layout), columns_(layout.names.size()) {}

  void observe(const TableRow& row);

  // From the numbers that can be read only one way; failing those, `usual`. Nothing if that leaves
  // a coordinate in doubt: see doubtful_number().
  [[nodiscard]] std::optional<char> decimal_mark(char usual) const;
  [[nodiscard]] const std::string& doubtful_number() const { return doubtful_; }

  [[nodiscard]] bool has_values(std::size_t column) const { return columns_[column].has_values; }

  // A column is of numbers or dates only if all its cells are, and no leading zero or sign would be
  // lost.
  [[nodiscard]] Field field(std::size_t column, char mark) const;

 private:
  struct Column {
    bool has_values = false;
    bool is_whole = true;
    bool is_small = true;
    std::array<bool, 2> is_real{true, true};  // With a decimal point, and with a decimal comma.
    bool is_date = true;
    bool has_time = false;
  };

  void observe_coordinate(std::string_view text, std::size_t line);

  const TableLayout& layout_;
  std::vector<Column> columns_;
  std::array<std::size_t, 2> coordinate_votes_{};
  std::array<std::size_t, 2> other_votes_{};
  std::string doubtful_;
  char doubtful_mark_ = 0;
};

// The types in the .csvt file beside a CSV file; empty if there is none.
std::vector<Field> declared_types(const std::string& csv_path);

// Knows the row in which a spreadsheet has summed the coordinates. It must both say so and add up,
// since a place may be called Total.
class TotalRows {
 public:
  bool is_total(const TableRow& row, Point place);  // To be called for each row in turn.

 private:
  Point sum_;
  std::size_t count_ = 0;
};

}  // namespace svd::detail
