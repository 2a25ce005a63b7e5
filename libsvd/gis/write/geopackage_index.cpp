#include "gis/write/geopackage_index.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <span>
#include <string>
#include <utility>

#include "base/cancel.hpp"
#include "gis/ogr/sql.hpp"
#include "job/records/packed_value.hpp"

namespace svd::detail {
namespace {

using Entry = GeoPackageIndex::Entry;

// A node is its height (in the root alone) and its count of entries, then each entry's id and box.
constexpr std::size_t header_bytes = 4;
constexpr std::size_t entry_bytes = 24;
constexpr std::int64_t root_id = 1;

float float_at_most(double value) {
  constexpr double most = std::numeric_limits<float>::max();
  const auto nearest = static_cast<float>(std::clamp(value, -most, most));
  return nearest <= value ? nearest
                          : std::nextafter(nearest, -std::numeric_limits<float>::infinity());
}

float float_at_least(double value) { return -float_at_most(-value); }

// Gives rows to one of the tree's tables, each of which has a key and a value.
class TableFiller {
 public:
  TableFiller(sqlite3* connection, const std::string& table)
      : rows_(connection, in_quotes(table), 2) {}

  void add(std::int64_t key, Packed kind, const void* value, std::size_t size) {
    row_.clear();
    pack_value(row_, key);
    pack_bytes(row_, kind, value, size);
    if (rows_.add(row_)) flush();
  }

  void flush() {
    check_cancel();
    rows_.flush();
  }

 private:
  BulkInsert rows_;
  std::string row_;
};

// Numbers are big-endian.
std::string node_blob(std::span<const Entry> entries, std::size_t height, std::size_t node_bytes) {
  std::string blob(node_bytes, '\0');
  char* next = blob.data();
  const auto append = [&](std::uint64_t number, unsigned bits) {
    for (; bits > 0; bits -= 8) *next++ = static_cast<char>(number >> (bits - 8));
  };
  append(height, 16);
  append(entries.size(), 16);
  for (const Entry& entry : entries) {
    append(static_cast<std::uint64_t>(entry.id), 64);
    for (const float side : entry.box) append(std::bit_cast<std::uint32_t>(side), 32);
  }
  return blob;
}

std::array<float, 4> entries_box(std::span<const Entry> entries) {
  std::array<float, 4> all = entries.front().box;
  for (const auto& [id, box] : entries) {
    all = {std::min(all[0], box[0]), std::max(all[1], box[1]), std::min(all[2], box[2]),
           std::max(all[3], box[3])};
  }
  return all;
}

// Parts entries into groups of neighbours, of about one size, by halving them again and again.
void add_groups(std::span<Entry> entries, std::size_t count,
                std::vector<std::span<Entry>>& groups) {
  if (count == 1) {
    groups.push_back(entries);
    return;
  }
  check_cancel();
  const std::array<float, 4> box = entries_box(entries);
  const std::size_t side = box[1] - box[0] > box[3] - box[2] ? 0 : 2;
  const std::size_t half = entries.size() * (count / 2) / count;
  std::ranges::nth_element(entries, entries.begin() + static_cast<std::ptrdiff_t>(half), {},
                           [side](const Entry& entry) { return entry.box[side]; });
  add_groups(entries.first(half), count / 2, groups);
  add_groups(entries.subspan(half), count - count / 2, groups);
}

void fill_tree(sqlite3* connection, const std::string& tree, std::vector<Entry> level) {
  const auto node_bytes = static_cast<std::size_t>(
      execute(connection, "SELECT length(data) FROM " + in_quotes(tree + "_node")));
  if (level.empty() || node_bytes == 0) return;  // With no root, the tree was not made.
  const std::size_t capacity = (node_bytes - header_bytes) / entry_bytes;
  execute(connection, "DELETE FROM " + in_quotes(tree + "_node"));
  TableFiller nodes(connection, tree + "_node");
  std::int64_t last_id = root_id;
  for (std::size_t height = 0; !level.empty(); ++height) {
    std::vector<std::span<Entry>> groups;
    add_groups(level, (level.size() + capacity - 1) / capacity, groups);
    const bool is_root = groups.size() == 1;
    std::vector<Entry> above;
    std::vector<std::pair<std::int64_t, std::int64_t>> holders;
    for (const std::span<Entry> group : groups) {
      const std::int64_t id = is_root ? root_id : ++last_id;
      const std::string blob = node_blob(group, is_root ? height : 0, node_bytes);
      nodes.add(id, Packed::bytes, blob.data(), blob.size());
      for (const Entry& entry : group) holders.emplace_back(entry.id, id);
      if (!is_root) above.push_back({id, entries_box(group)});
    }
    std::ranges::sort(holders);
    TableFiller links(connection, tree + (height == 0 ? "_rowid" : "_parent"));
    for (const auto& [entry, node] : holders) links.add(entry, Packed::integer, &node, sizeof node);
    links.flush();
    level = std::move(above);
  }
  nodes.flush();
}

// The triggers with which a GeoPackage keeps the index up to date.
void add_triggers(sqlite3* connection, const std::string& tree, OGRLayer& layer) {
  const std::string on_table = " ON " + in_quotes(layer.GetName()) + " WHEN ";
  const std::string column = in_quotes(layer.GetGeometryColumn());
  const std::string old_id = "OLD." + in_quotes(layer.GetFIDColumn());
  const std::string new_id = "NEW." + in_quotes(layer.GetFIDColumn());
  const std::string shape = "NEW." + column;
  const std::string old_shape = "OLD." + column;
  const auto is_full = [](const std::string& of) {
    return "(" + of + " NOT NULL AND NOT ST_IsEmpty(" + of + "))";
  };
  const auto is_blank = [](const std::string& of) {
    return "(" + of + " ISNULL OR ST_IsEmpty(" + of + "))";
  };
  const std::string box = "ST_MinX(" + shape + "), ST_MaxX(" + shape + "), ST_MinY(" + shape +
                          "), ST_MaxY(" + shape + ")";
  const std::string put =
      "INSERT OR REPLACE INTO " + in_quotes(tree) + " VALUES (" + new_id + ", " + box + ");";
  const std::string remove = "DELETE FROM " + in_quotes(tree) + " WHERE id ";
  const std::string remove_old = remove + "= " + old_id + ";";
  const std::string reshaped = "UPDATE OF " + column + on_table + old_id + " = " + new_id + " AND ";
  const std::string renumbered = "UPDATE" + on_table + old_id + " != " + new_id + " AND ";

  const auto add = [&](const char* name, const std::string& event, const std::string& action) {
    execute(connection, "CREATE TRIGGER " + in_quotes(tree + name) + " AFTER " + event + " BEGIN " +
                            action + " END");
  };
  add("_insert", "INSERT" + on_table + is_full(shape), put);
  add("_update2", reshaped + is_blank(shape), remove_old);
  add("_update4", renumbered + is_blank(shape), remove + "IN (" + old_id + ", " + new_id + ");");
  add("_delete", "DELETE" + on_table + old_shape + " NOT NULL", remove_old);
  // Version 1.4 renames one trigger, and splits another in two, so that an upsert works.
  const bool is_before_1_4 = execute(connection, "PRAGMA user_version") < 10400;
  add(is_before_1_4 ? "_update3" : "_update5", renumbered + is_full(shape), remove_old + put);
  if (is_before_1_4) return add("_update1", reshaped + is_full(shape), put);
  add("_update6", reshaped + is_full(shape) + " AND " + is_full(old_shape),
      "UPDATE " + in_quotes(tree) + " SET (minx, maxx, miny, maxy) = (" + box +
          ") WHERE id = " + new_id + ";");
  add("_update7", reshaped + is_full(shape) + " AND " + is_blank(old_shape), put);
}

void declare_extension(sqlite3* connection, OGRLayer& layer) {
  execute(connection,
          "CREATE TABLE IF NOT EXISTS gpkg_extensions (table_name TEXT, column_name TEXT, "
          "extension_name TEXT NOT NULL, definition TEXT NOT NULL, scope TEXT NOT NULL, "
          "CONSTRAINT ge_tce UNIQUE (table_name, column_name, extension_name))");
  execute(connection,
          "REPLACE INTO gpkg_extensions (table_name, column_name, extension_name, definition, "
          "scope) VALUES (" +
              in_quotes(layer.GetName(), '\'') + ", " + in_quotes(layer.GetGeometryColumn(), '\'') +
              ", 'gpkg_rtree_index', 'http://www.geopackage.org/spec120/#extension_rtree', "
              "'write-only')");
}

}  // namespace

void GeoPackageIndex::add(std::int64_t row, const Box& box) {
  rows_.push_back({row,
                   {float_at_most(box.min.x), float_at_least(box.max.x), float_at_most(box.min.y),
                    float_at_least(box.max.y)}});
}

void GeoPackageIndex::write(sqlite3* connection, OGRLayer& layer) {
  const std::string tree =
      std::string("rtree_") + layer.GetName() + '_' + layer.GetGeometryColumn();
  execute(connection,
          "CREATE VIRTUAL TABLE " + in_quotes(tree) + " USING rtree(id, minx, maxx, miny, maxy)");
  fill_tree(connection, tree, std::exchange(rows_, {}));
  add_triggers(connection, tree, layer);
  declare_extension(connection, layer);
}

}  // namespace svd::detail
