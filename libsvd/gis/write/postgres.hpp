// Tables of PostgreSQL, found in its own catalogue. GDAL matches their names in any letter case,
// lists only some of them, and drops one together with all that depends on it.
#pragma once

#include <optional>
#include <string>
#include <vector>

class GDALDataset;
class OGRLayer;

namespace svd::detail {

bool is_postgres_connection(const std::string& path);

struct PostgresTable {
  std::string schema;
  std::string name;

  [[nodiscard]] std::string full_name() const { return schema + '.' + name; }
  friend bool operator==(const PostgresTable&, const PostgresTable&) = default;
};

// Which database a connection leads to, however the string was spelled.
class PostgresDatabase {
 public:
  explicit PostgresDatabase(GDALDataset& connection);

  [[nodiscard]] bool is_same(const PostgresDatabase& other) const;

  // Whether the name of a layer, or one in a statement, may mean the table on this connection.
  [[nodiscard]] bool may_mean(const std::string& name, const PostgresTable& table) const;

 private:
  std::string name_;
  std::string server_start_;
  std::string cluster_;  // A replica has that of its primary. Empty if the user may not ask.
  std::vector<std::string> search_path_;
};

// The table that GDAL would make for a layer of this name, with these creation options.
PostgresTable table_for_layer(GDALDataset& connection, const std::string& layer,
                              const std::vector<std::string>& options);

// That table or view, or else one whose name differs only in letter case.
std::optional<PostgresTable> find_table(GDALDataset& connection, const PostgresTable& table);

// Throws Error if GDAL cannot open it.
OGRLayer& open_table(GDALDataset& connection, const PostgresTable& table);

// Within a transaction. Throws Error, and drops nothing, if anything else would go or change too.
void drop_table(GDALDataset& connection, const PostgresTable& table);

// Makes a statement of this transaction fail, where it would wait for ever for another's lock.
void limit_waiting(GDALDataset& connection);

// What LAUNDER=YES makes of a name, here and in SQLite.
std::string laundered(const std::string& name);

}  // namespace svd::detail
