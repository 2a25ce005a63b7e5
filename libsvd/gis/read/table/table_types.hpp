// Works out what a table's columns hold, and how it writes numbers.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "gis/read/table/table_layout.hpp"
#include "job/records/attributes.hpp"

namespace svd::detail {

// Shown every row first, then settled, and then asked.
class TableTypes {
 public:
  // A sheet gives its numbers with a decimal point, whatever mark its text has.
  TableTypes(const TableLayout& layout, bool is_sheet);

  void observe(const TableRow& row);

  // Takes the decimal mark from the numbers that can be read only one way; failing those, it is
  // `usual`. Returns a coordinate that this leaves in doubt, if any.
  std::string settle_mark(std::optional<char> given, char usual);
  [[nodiscard]] char decimal_mark() const { return mark_; }

  [[nodiscard]] bool has_values(std::size_t column) const { return columns_[column].count > 0; }
  [[nodiscard]] bool is_mostly_angles(std::size_t column) const {
    return columns_[column].angles * 2 > columns_[column].count;
  }

  // A column is of numbers or dates only if all its cells are, and nothing would be lost.
  [[nodiscard]] FieldType type(std::size_t column) const;

  // A cell such as 1.200, if the column is text only because nothing shows the decimal mark.
  [[nodiscard]] std::string doubtful_number(std::size_t column) const;

 private:
  // A column as it reads with one decimal mark.
  struct Numbers {
    bool are_all = true;
    bool are_whole = true;
    bool are_small = true;
    bool are_long = false;  // Some have more digits than a real number keeps.
    std::size_t votes = 0;  // The cells that the other mark cannot read.
    std::string grouped;    // The first that has a thousands separator.
  };

  // The signs that cells are codes, such as the sections 1.1 and 1.10, or telephone numbers.
  struct CodeSigns {
    void observe(std::string_view text);
    [[nodiscard]] bool are_sections() const;

    bool may_be_sections = true;
    bool has_leading_zero = false;
    bool has_trailing_zero = false;
    std::set<std::size_t> fraction_sizes;
    std::set<std::string> spellings;
    std::size_t size = 0;
    bool are_groups_of_one_size = true;
  };

  struct Column {
    const PointColumns* point = nullptr;
    std::size_t count = 0;
    std::size_t angles = 0;
    std::size_t nans = 0;
    std::array<Numbers, 2> numbers{};  // With a decimal point, and with a decimal comma.
    CodeSigns code;
    bool may_be_typed = false;  // In a sheet, all its cells could be numbers and not text.
    bool is_date = true;
    bool has_time = false;
  };

  void observe_coordinate(const TableRow& row, std::size_t index);
  void observe_number(const TableRow& row, std::size_t index);
  [[nodiscard]] static bool holds_numbers(const Column& column, std::size_t mark);

  const TableLayout& layout_;
  bool is_sheet_;
  std::vector<Column> columns_;
  std::array<std::size_t, 2> coordinate_votes_{};
  std::string doubtful_;
  char doubtful_mark_ = 0;
  char mark_ = '.';
  bool is_mark_sure_ = false;
};

}  // namespace svd::detail
