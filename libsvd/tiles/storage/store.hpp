// The source's features by location, in the working projection.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>

#include "gis/read/ogr_reader.hpp"
#include "tiles/storage/external_sort.hpp"
#include "tiles/storage/packing.hpp"

namespace svd::detail::tiles {

class Store {
 public:
  virtual ~Store() = default;

  // Gives at least the features that intersect a window, some perhaps twice. Thread-safe.
  using Visitor = std::function<void(NumberedFeature&&)>;
  virtual void read(std::span<const Box> windows, const Visitor& visit) = 0;
};

// Reads through the source's own index, which it opens once for each thread at work.
std::unique_ptr<Store> open_indexed(const SourceOptions& options, Diagnostics& diagnostics);

// A *spool* is a copy of the features in Z-order, in chunks whose boxes are listed at its end.
std::unique_ptr<Store> open_spool(const std::string& path);

class SpoolWriter {
 public:
  // `tile_side` only sets the scale of the order.
  SpoolWriter(const std::string& path, double tile_side)
      : path_(path), tile_side_(tile_side), sorter_(path + "-run") {}

  void add(const NumberedFeature& numbered);
  void commit(bool is_durable);

 private:
  std::string path_;
  double tile_side_;
  Sorter sorter_;
};

}  // namespace svd::detail::tiles
