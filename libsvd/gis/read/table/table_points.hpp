// Reads the points of a table's rows from its coordinate columns.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gis/read/table/coordinate_text.hpp"
#include "gis/read/table/table_layout.hpp"
#include "gis/read/table/table_types.hpp"
#include "svd/geometry.hpp"

namespace svd::detail {

// Why a row has no geometry.
struct RowFault {
  std::string reason;   // The same for all such rows.
  std::string value{};  // What could not be read, in quotes, and where. Empty if nothing is there.
};

class TablePoints {
 public:
  // The arguments must outlive it.
  TablePoints(const TableLayout& layout, const TableTypes& types, const SourceOptions& options);

  // Decides what only the whole table shows: the order within a pair, the sign of a column that
  // counts westward, and whether coordinates that are given twice agree.
  void survey(const TableScan& data_rows, const std::string& name, LayerNotes& notes);

  [[nodiscard]] bool is_lon_lat() const { return is_lon_lat_; }
  [[nodiscard]] std::string column_name() const;  // Of the x that is read, or of the pair.

  // Gives one point, or a segment's two ends. Throws InputError for an infinite coordinate.
  std::optional<RowFault> read(const TableRow& row, std::vector<Point>& points) const;

 private:
  struct Axis {
    AxisColumns columns;
    char letter_o = 0;
    bool is_reversed = false;
  };
  struct Reader {
    Axis x;
    Axis y;
    bool is_lon_lat = false;
    bool is_stand_in = true;  // Its numbers are those of the first reader, so it can fill gaps.
  };

  [[nodiscard]] std::optional<Coordinate> coordinate(const TableRow& row, const Axis& axis,
                                                     bool is_lon_lat) const;
  [[nodiscard]] std::optional<CoordinatePair> reading(const TableRow& row,
                                                      const Reader& reader) const;
  [[nodiscard]] std::optional<CoordinatePair> reading_of_pair(const TableRow& row) const;
  [[nodiscard]] RowFault fault(const TableRow& row, const Reader& reader) const;
  [[nodiscard]] RowFault unreadable(const TableRow& row, const Columns& columns) const;

  // Each returns a warning or an error, if it has one.
  std::string settle_direction(const TableScan& data_rows, Axis& axis, bool is_x);
  std::string settle_order(const TableScan& data_rows);
  std::string settle_twins(const TableScan& data_rows);

  const TableLayout& layout_;
  const SourceOptions& options_;
  char mark_;
  std::vector<Reader> readers_;
  bool is_lon_lat_ = false;
  bool is_y_first_ = false;
};

}  // namespace svd::detail
