// Writes to an open dataset so that no failure goes unnoticed.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "gis/write/format.hpp"
#include "gis/write/sinks.hpp"

namespace svd::detail {

// An open dataset, and how to write to it.
struct WriteTarget {
  GDALDataset* dataset = nullptr;
  Format format;
  std::string name;  // For messages.
  std::vector<std::string> layer_options;
  Diagnostics* diagnostics = nullptr;
  bool is_closed_after = false;  // Nobody uses this handle after the commit.
  const Inputs* inputs = nullptr;
};

// Runs calls of GDAL that write. Throws Error if they return false, if GDAL reports a failure, or
// if the disk was full and GDAL said nothing. Passes GDAL's warnings on.
void checked_write(const WriteTarget& target, const std::function<bool()>& write);

// Adds a copy of a layer of the same format, and leaves it open for more rows.
void copy_layer(const WriteTarget& target, OGRLayer& old);

}  // namespace svd::detail
