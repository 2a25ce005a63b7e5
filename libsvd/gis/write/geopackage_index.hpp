// Builds the spatial index of a new GeoPackage layer in one go.
//
// Before version 3.8, GDAL adds the rows to SQLite's R-tree one by one, which takes longer than
// writing them. This packs the tree bottom up, and stores its nodes as SQLite's rtree.c lays down.
#pragma once

#include <ogrsf_frmts.h>

#include <array>
#include <cstdint>
#include <vector>

namespace svd::detail {

class GeoPackageIndex {
 public:
  // A row, or a node of the tree, with a box round it.
  struct Entry {
    std::int64_t id = 0;
    std::array<float, 4> box{};  // West, east, south, north.
  };

  // For a feature that has just been written.
  void add(const OGRFeature& feature);

  // Once, after the last row of a layer that was made with SPATIAL_INDEX=NO. GDAL knows of the
  // index only when it next opens the file. A failure is reported as GDAL reports its own.
  void write(GDALDataset& dataset, OGRLayer& layer);

 private:
  std::vector<Entry> rows_;
};

}  // namespace svd::detail
