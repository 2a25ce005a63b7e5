// Builds the spatial index of a new GeoPackage layer in one go.
//
// Adding the rows to SQLite's R-tree one by one takes longer than writing them. This packs the tree
// bottom up, and stores its nodes as SQLite's rtree.c lays down.
#pragma once

#include <ogrsf_frmts.h>

#include <array>
#include <cstdint>
#include <vector>

#include "gis/write/sqlite.hpp"
#include "svd/geometry.hpp"

namespace svd::detail {

class GeoPackageIndex {
 public:
  // A row, or a node of the tree, with a box round it.
  struct Entry {
    std::int64_t id = 0;
    std::array<float, 4> box{};  // West, east, south, north.
  };

  void add(std::int64_t row, const Box& box);

  // Once, after the last row, and inside checked_sqlite().
  void write(sqlite3* connection, OGRLayer& layer);

 private:
  std::vector<Entry> rows_;
};

}  // namespace svd::detail
