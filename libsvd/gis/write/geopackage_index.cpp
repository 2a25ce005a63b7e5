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

// The first value of the result, or 0.
std::int64_t execute(GDALDataset& dataset, const std::string& sql) {
  OGRLayer* result = dataset.ExecuteSQL(sql.c_str(), nullptr, nullptr);
  if (result == nullptr) return 0;
  const OGRFeatureUniquePtr row(result->GetNextFeature());
  const std::int64_t value = row ? row->GetFieldAsInteger64(0) : 0;
  dataset.ReleaseResultSet(result);
  return value;
}

// Puts rows of two columns in a table, many to a statement.
class TableFiller {
 public:
  TableFiller(GDALDataset& dataset, const std::string& table)
      : dataset_(dataset), start_("REPLACE INTO " + in_quotes(table) + " VALUES ") {}

  void add(std::int64_t key, const std::string& value) {
    constexpr std::size_t long_enough = 20000;
    sql_.append(sql_.empty() ? start_ : ",").append("(").append(std::to_string(key));
    sql_.append(",").append(value).append(")");
    if (sql_.size() > long_enough) flush();
  }

  void flush() {
    check_cancel();
    if (!sql_.empty()) execute(dataset_, sql_);
    sql_.clear();
  }

 private:
  GDALDataset& dataset_;
  std::string start_;
  std::string sql_;
};

// As an SQL literal. Numbers are big-endian.
std::string node_blob(std::span<const Entry> entries, std::size_t height, std::size_t node_bytes) {
  std::string text = "X'";
  const auto append = [&](std::uint64_t number, unsigned bits) {
    for (; bits > 0; bits -= 4) text += "0123456789ABCDEF"[(number >> (bits - 4)) & 15U];
  };
  append(height, 16);
  append(entries.size(), 16);
  for (const Entry& entry : entries) {
    append(static_cast<std::uint64_t>(entry.id), 64);
    for (const float side : entry.box) append(std::bit_cast<std::uint32_t>(side), 32);
  }
  text.resize(2 + 2 * node_bytes, '0');
  return text + "'";
}

std::array<float, 4> box_around(std::span<const Entry> entries) {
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
  const std::array<float, 4> box = box_around(entries);
  const std::size_t side = box[1] - box[0] > box[3] - box[2] ? 0 : 2;
  const std::size_t half = entries.size() * (count / 2) / count;
  std::ranges::nth_element(entries, entries.begin() + static_cast<std::ptrdiff_t>(half), {},
                           [side](const Entry& entry) { return entry.box[side]; });
  add_groups(entries.first(half), count / 2, groups);
  add_groups(entries.subspan(half), count - count / 2, groups);
}

void fill_tree(GDALDataset& dataset, const std::string& tree, std::vector<Entry> level) {
  const auto node_bytes = static_cast<std::size_t>(
      execute(dataset, "SELECT length(data) FROM " + in_quotes(tree + "_node")));
  if (level.empty() || node_bytes == 0) return;  // With no root, the tree was not made.
  const std::size_t capacity = (node_bytes - header_bytes) / entry_bytes;
  TableFiller nodes(dataset, tree + "_node");
  std::int64_t last_id = root_id;
  for (std::size_t height = 0; !level.empty(); ++height) {
    std::vector<std::span<Entry>> groups;
    add_groups(level, (level.size() + capacity - 1) / capacity, groups);
    const bool is_root = groups.size() == 1;
    std::vector<Entry> above;
    std::vector<std::pair<std::int64_t, std::int64_t>> holders;
    for (const std::span<Entry> group : groups) {
      const std::int64_t id = is_root ? root_id : ++last_id;
      nodes.add(id, node_blob(group, is_root ? height : 0, node_bytes));
      for (const Entry& entry : group) holders.emplace_back(entry.id, id);
      if (!is_root) above.push_back({id, box_around(group)});
    }
    std::ranges::sort(holders);
    TableFiller links(dataset, tree + (height == 0 ? "_rowid" : "_parent"));
    for (const auto& [entry, node] : holders) links.add(entry, std::to_string(node));
    links.flush();
    level = std::move(above);
  }
  nodes.flush();
}

// The triggers with which GeoPackage 1.2 keeps the index up to date.
void add_triggers(GDALDataset& dataset, const std::string& tree, OGRLayer& layer) {
  const std::string on_table = " ON " + in_quotes(layer.GetName()) + " WHEN ";
  const std::string column = in_quotes(layer.GetGeometryColumn());
  const std::string old_id = "OLD." + in_quotes(layer.GetFIDColumn());
  const std::string new_id = "NEW." + in_quotes(layer.GetFIDColumn());
  const std::string shape = "NEW." + column;
  const std::string has_shape = "(" + shape + " NOT NULL AND NOT ST_IsEmpty(" + shape + "))";
  const std::string has_none = "(" + shape + " ISNULL OR ST_IsEmpty(" + shape + "))";
  const std::string put = "INSERT OR REPLACE INTO " + in_quotes(tree) + " VALUES (" + new_id +
                          ", ST_MinX(" + shape + "), ST_MaxX(" + shape + "), ST_MinY(" + shape +
                          "), ST_MaxY(" + shape + "));";
  const std::string remove = "DELETE FROM " + in_quotes(tree) + " WHERE id ";
  const std::string remove_old = remove + "= " + old_id + ";";
  const std::string reshaped = "UPDATE OF " + column + on_table + old_id + " = " + new_id + " AND ";
  const std::string renumbered = "UPDATE" + on_table + old_id + " != " + new_id + " AND ";

  const auto add = [&](const char* name, const std::string& event, const std::string& action) {
    execute(dataset, "CREATE TRIGGER " + in_quotes(tree + name) + " AFTER " + event + " BEGIN " +
                         action + " END");
  };
  add("_insert", "INSERT" + on_table + has_shape, put);
  add("_update1", reshaped + has_shape, put);
  add("_update2", reshaped + has_none, remove_old);
  add("_update3", renumbered + has_shape, remove_old + put);
  add("_update4", renumbered + has_none, remove + "IN (" + old_id + ", " + new_id + ");");
  add("_delete", "DELETE" + on_table + "OLD." + column + " NOT NULL", remove_old);
}

void declare_extension(GDALDataset& dataset, OGRLayer& layer) {
  execute(dataset,
          "CREATE TABLE IF NOT EXISTS gpkg_extensions (table_name TEXT, column_name TEXT, "
          "extension_name TEXT NOT NULL, definition TEXT NOT NULL, scope TEXT NOT NULL, "
          "CONSTRAINT ge_tce UNIQUE (table_name, column_name, extension_name))");
  execute(dataset,
          "REPLACE INTO gpkg_extensions (table_name, column_name, extension_name, definition, "
          "scope) VALUES (" +
              in_quotes(layer.GetName(), '\'') + ", " + in_quotes(layer.GetGeometryColumn(), '\'') +
              ", 'gpkg_rtree_index', 'http://www.geopackage.org/spec120/#extension_rtree', "
              "'write-only')");
}

}  // namespace

void GeoPackageIndex::add(const OGRFeature& feature) {
  const OGRGeometry* geometry = feature.GetGeometryRef();
  if (geometry == nullptr || geometry->IsEmpty() != 0) return;
  OGREnvelope box;
  geometry->getEnvelope(&box);
  rows_.push_back({feature.GetFID(),
                   {float_at_most(box.MinX), float_at_least(box.MaxX), float_at_most(box.MinY),
                    float_at_least(box.MaxY)}});
}

void GeoPackageIndex::write(GDALDataset& dataset, OGRLayer& layer) {
  const std::string tree =
      std::string("rtree_") + layer.GetName() + '_' + layer.GetGeometryColumn();
  execute(dataset,
          "CREATE VIRTUAL TABLE " + in_quotes(tree) + " USING rtree(id, minx, maxx, miny, maxy)");
  fill_tree(dataset, tree, std::exchange(rows_, {}));
  add_triggers(dataset, tree, layer);
  declare_extension(dataset, layer);
}

}  // namespace svd::detail
