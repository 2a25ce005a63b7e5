#include "gis/write/postgres.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>

#include "base/text.hpp"
#include "gis/ogr/gdal_support.hpp"
#include "gis/ogr/sql.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

// The cast cuts it to 63 bytes, as the server does with an identifier.
std::string name_literal(const std::string& name) {
  return "convert_from(decode('" + hexadecimal(name) + "', 'hex'), 'UTF8')::name";
}

std::string query_value(GDALDataset& connection, const std::string& expression) {
  const auto rows = query_rows(connection, "SELECT (" + expression + ")::text AS answer");
  return rows.empty() || rows[0].empty() ? "" : rows[0][0];
}

// GDAL leaves out the current schema.
bool is_layer_of(OGRLayer& layer, const PostgresTable& table, const std::string& current_schema) {
  return layer.GetName() == (table.schema == current_schema ? table.name : table.full_name());
}

}  // namespace

bool is_postgres_connection(const std::string& path) {
  const std::string name = to_lower(path);
  return name.starts_with("pg:") || name.starts_with("pgb:") || name.starts_with("postgresql://");
}

PostgresDatabase::PostgresDatabase(GDALDataset& connection)
    : name_(query_value(connection, "current_database()")),
      server_start_(query_value(connection, "date_part('epoch', pg_postmaster_start_time())")) {
  if (query_value(connection,
                  "has_function_privilege(to_regproc('pg_control_system'), 'execute')") == "true") {
    cluster_ = query_value(connection, "(pg_control_system()).system_identifier");
  }
  for (const auto& row : query_rows(connection, "SELECT unnest(current_schemas(true))::text")) {
    search_path_.push_back(row[0]);
  }
}

bool PostgresDatabase::is_same(const PostgresDatabase& other) const {
  return name_ == other.name_ && (server_start_ == other.server_start_ ||
                                  (!cluster_.empty() && cluster_ == other.cluster_));
}

bool PostgresDatabase::may_mean(const std::string& name, const PostgresTable& table) const {
  const auto is = [&](const std::string& spelling) {  // Or roads(geom), with a column.
    return equals_ignoring_case(name, spelling) ||
           to_lower(name).starts_with(to_lower(spelling) + '(');
  };
  return is(table.full_name()) || is(name_ + '.' + table.full_name()) ||
         (is(table.name) && std::ranges::count(search_path_, table.schema) > 0);
}

PostgresTable table_for_layer(GDALDataset& connection, const std::string& layer,
                              const std::vector<std::string>& options) {
  const auto is_on = [&](const char* option) { return is_switched_on(options, option, true); };
  const std::size_t dot =
      is_on("EXTRACT_SCHEMA_FROM_LAYER_NAME") ? layer.find('.') : std::string::npos;
  const bool has_schema = dot != std::string::npos;
  const std::string name = has_schema ? layer.substr(dot + 1) : layer;
  return {option_value(options, "SCHEMA")
              .value_or(has_schema ? layer.substr(0, dot)
                                   : query_value(connection, "current_schema()")),
          query_value(connection, name_literal(is_on("LAUNDER") ? laundered(name) : name))};
}

std::optional<PostgresTable> find_table(GDALDataset& connection, const PostgresTable& table) {
  const std::string name = name_literal(table.name);
  const auto rows =
      query_rows(connection,
                 "SELECT relname::text FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace "
                 "WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND nspname = " +
                     name_literal(table.schema) + " AND lower(relname) = lower(" + name +
                     ") ORDER BY relname <> " + name);
  if (rows.empty()) return std::nullopt;
  return PostgresTable{table.schema, rows[0][0]};
}

OGRLayer& open_table(GDALDataset& connection, const PostgresTable& table) {
  const std::string current = query_value(connection, "current_schema()");
  const GdalErrors errors;
  // This finds tables that are not listed, but misreads a name with a dot or a bracket.
  OGRLayer* named = connection.GetLayerByName(table.full_name().c_str());
  if (named != nullptr && is_layer_of(*named, table, current)) return *named;
  for (OGRLayer* layer : connection.GetLayers()) {
    if (is_layer_of(*layer, table, current)) return *layer;
  }
  throw Error(errors.cause("GDAL cannot open it"));
}

void drop_table(GDALDataset& connection, const PostgresTable& table) {
  const std::string name = in_quotes(table.schema) + '.' + in_quotes(table.name);
  const auto relatives = query_rows(
      connection,
      "SELECT (CASE WHEN inhrelid = c.oid THEN inhparent ELSE inhrelid END)::regclass::text "
      "FROM pg_inherits, pg_class c JOIN pg_namespace n ON n.oid = relnamespace "
      "WHERE c.oid IN (inhrelid, inhparent) AND nspname = " +
          name_literal(table.schema) + " AND relname = " + name_literal(table.name));
  if (!relatives.empty()) throw Error("it shares its rows with the table " + relatives[0][0]);
  const std::string current = query_value(connection, "current_schema()");
  query_rows(connection, "SAVEPOINT svd_drop");
  try {
    query_rows(connection, "DROP TABLE " + name + " RESTRICT");
  } catch (const Error& error) {
    const GdalErrors quiet;
    connection.ExecuteSQL("ROLLBACK TO svd_drop", nullptr, nullptr);
    const std::string cause = error.what();
    throw Error(cause.substr(0, cause.find(" HINT:")));  // The hint is to drop the others too.
  }
  // If GDAL still knows the layer, only dropping it itself will make it forget.
  const GdalErrors errors;
  OGRLayer* known =
      connection.GetLayerByName((table.schema == current ? table.name : table.full_name()).c_str());
  if (to_lower(connection.GetDescription()).find("tables=") != std::string::npos ||
      CSLFetchNameValue(connection.GetOpenOptions(), "TABLES") != nullptr) {
    for (OGRLayer* listed : connection.GetLayers()) {  // Whether they exist or not.
      if (is_layer_of(*listed, table, current)) known = listed;
    }
  }
  if (known == nullptr || !is_layer_of(*known, table, current)) return;
  query_rows(connection, "ROLLBACK TO svd_drop");
  for (int i = 0; i < connection.GetLayerCount(); ++i) {
    if (connection.GetLayer(i) == known && connection.DeleteLayer(i) == OGRERR_NONE) return;
  }
  throw Error(errors.cause());
}

void limit_waiting(GDALDataset& connection) {
  if (query_value(connection, "current_setting('lock_timeout')") == "0") {
    query_rows(connection, "SET LOCAL lock_timeout = '10s'");
  }
}

std::string laundered(const std::string& name) {
  std::string plain = to_lower(name);
  std::ranges::replace_if(
      plain, [](char c) { return c == '\'' || c == '-' || c == '#'; }, '_');
  return plain;
}

}  // namespace svd::detail
