// Turns the cells of a table's column into the values of a field.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "gis/read/table/table_cells.hpp"
#include "job/records/attributes.hpp"

class OGRFeature;

namespace svd::detail {

// A type in a .csvt file.
struct DeclaredType {
  Field field;
  std::string name;  // In lower case, and without spaces.
};

// Those of the .csvt file beside a CSV file; empty if there is none.
std::vector<DeclaredType> declared_types(const std::string& csv_path);

class TableField {
 public:
  TableField(Field field, std::size_t column, char mark, bool allows_groups)
      : field_(std::move(field)), column_(column), mark_(mark), allows_groups_(allows_groups) {}

  [[nodiscard]] const Field& field() const { return field_; }

  // For a declared type, which the cells may not fit: shown every row, it widens the type where
  // that keeps them, and then returns a warning if there is need.
  void check(const TableRow& row);
  std::string finish_check();

  void set(OGRFeature& feature, int index, const TableRow& row) const;

 private:
  [[nodiscard]] std::string plain_number(std::string_view text) const;
  void check_number(const TableRow& row);
  void check_date(const TableRow& row);

  Field field_;
  std::size_t column_;
  char mark_;
  bool allows_groups_;

  std::string misfit_;      // The first cell that does not fit.
  std::string unreadable_;  // The first that is lost.
  std::size_t unreadable_count_ = 0;
  std::string local_date_;  // The first whose day and month could be swapped.
  bool may_be_day_first_ = true;
  bool may_be_month_first_ = true;
};

}  // namespace svd::detail
