#include "gis/write/sqlite.hpp"

#include <gdal_priv.h>
#include <sqlite3.h>

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "base/text.hpp"
#include "gis/ogr/sql.hpp"
#include "job/records/packed_value.hpp"

namespace svd::detail {
namespace {

struct SqliteFailure : std::runtime_error {
  explicit SqliteFailure(sqlite3* connection) : std::runtime_error(sqlite3_errmsg(connection)) {}
};

int bind_value(sqlite3_stmt* statement, int number, const PackedValue& value) {
  const std::string_view bytes = value.bytes;
  switch (value.kind) {
    case Packed::null:
      return sqlite3_bind_null(statement, number);
    case Packed::integer:
      return sqlite3_bind_int64(statement, number, number_in<std::int64_t>(bytes));
    case Packed::real:
      return sqlite3_bind_double(statement, number, number_in<double>(bytes));
    case Packed::text:
      return sqlite3_bind_text64(statement, number, bytes.data(), bytes.size(), SQLITE_STATIC,
                                 SQLITE_UTF8);
    default:
      return sqlite3_bind_blob64(statement, number, bytes.data(), bytes.size(), SQLITE_STATIC);
  }
}

// With OR FAIL, SQLite keeps no journal to undo the one statement.
std::string insert_sql(const std::string& table, std::size_t columns, std::size_t rows) {
  const std::string row = '(' + joined(std::vector<std::string>(columns, "?")) + ')';
  return "INSERT OR FAIL INTO " + table + " VALUES " + joined(std::vector(rows, row));
}

}  // namespace

sqlite3* sqlite_connection(GDALDataset& dataset) {
  static const bool is_ours =
      query_rows(dataset, "SELECT sqlite_source_id()").at(0).at(0) == sqlite3_sourceid();
  return is_ours ? static_cast<sqlite3*>(dataset.GetInternalHandle("SQLITE_HANDLE")) : nullptr;
}

void checked_sqlite(const WriteTarget& target, const std::function<void()>& write) {
  checked_write(target, [&] {
    try {
      write();
    } catch (const SqliteFailure& failure) {
      CPLError(CE_Failure, CPLE_AppDefined, "%s", failure.what());
    }
    return true;
  });
}

void pack_value(std::string& record, const Value& value) {
  if (const auto* integer = std::get_if<std::int64_t>(&value)) {
    pack_bytes(record, Packed::integer, integer, sizeof *integer);
  } else if (const auto* real = std::get_if<double>(&value)) {
    pack_bytes(record, Packed::real, real, sizeof *real);
  } else if (const auto* text = std::get_if<std::string>(&value)) {
    pack_text(record, *text);
  } else {
    record += static_cast<char>(Packed::null);
  }
}

SqliteStatement::SqliteStatement(sqlite3* connection, const std::string& sql)
    : statement_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* prepared = nullptr;
  if (sqlite3_prepare_v2(connection, sql.c_str(), -1, &prepared, nullptr) != SQLITE_OK) {
    throw SqliteFailure(connection);
  }
  statement_.reset(prepared);
}

std::int64_t SqliteStatement::run(Record& values) {
  sqlite3_stmt* statement = statement_.get();
  int status = SQLITE_OK;
  const int count = sqlite3_bind_parameter_count(statement);
  for (int number = 1; number <= count && status == SQLITE_OK; ++number) {
    status = bind_value(statement, number, take_value(values));
  }
  if (status == SQLITE_OK) status = sqlite3_step(statement);
  if (status != SQLITE_ROW && status != SQLITE_DONE)
    throw SqliteFailure(sqlite3_db_handle(statement));
  const std::int64_t result = status == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
  sqlite3_reset(statement);
  return result;
}

// Every SQLite allows a statement 999 parameters.
BulkInsert::BulkInsert(sqlite3* connection, const std::string& table, std::size_t column_count)
    : batch_size_(std::clamp<std::size_t>(999 / column_count, 1, 64)),
      one_(connection, insert_sql(table, column_count, 1)),
      batch_(connection, insert_sql(table, column_count, batch_size_)) {}

bool BulkInsert::add(Record row) {
  constexpr std::size_t most_bytes = 1 << 20;
  values_ += row;
  return ++row_count_ >= batch_size_ || values_.size() > most_bytes;
}

void BulkInsert::flush() {
  Record values = values_;
  for (; row_count_ >= batch_size_; row_count_ -= batch_size_) batch_.run(values);
  for (; row_count_ > 0; --row_count_) one_.run(values);
  values_.clear();
}

}  // namespace svd::detail
