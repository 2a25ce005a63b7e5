// Prepared statements on the connection that GDAL has to a GeoPackage, and so in its transaction.
// GDAL itself takes only SQL text. All of it is for use inside checked_sqlite().
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "gis/write/write_target.hpp"
#include "job/records/attributes.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace svd::detail {

// Null if GDAL was built with another SQLite than we were.
sqlite3* sqlite_connection(GDALDataset& dataset);

// As checked_write(). It stops at the first failure, which may have ended the transaction.
void checked_sqlite(const WriteTarget& target, const std::function<void()>& write);

class SqliteStatement {
 public:
  SqliteStatement(sqlite3* connection, const std::string& sql);

  // Takes its parameters from the front of `values`. Returns the first value of the result, or 0.
  std::int64_t run(Record& values);

 private:
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

// Adds a parameter to a record.
void pack_value(std::string& record, const Value& value);

inline std::int64_t execute(sqlite3* connection, const std::string& sql, Record values = {}) {
  return SqliteStatement(connection, sql).run(values);
}

// Inserts many rows with each statement, which is several times as fast as one by one.
class BulkInsert {
 public:
  // `table` is quoted, and may be followed by a list of columns.
  BulkInsert(sqlite3* connection, const std::string& table, std::size_t column_count);

  // Returns whether it is time to flush().
  [[nodiscard]] bool add(Record row);
  void flush();

 private:
  std::size_t batch_size_;
  SqliteStatement one_;
  SqliteStatement batch_;
  std::string values_;
  std::size_t row_count_ = 0;
};

}  // namespace svd::detail
