// -tile: the result of a whole run, bit for bit and row for row, in the memory of a few tiles.
//
//   tiling.hpp  one pass lays the source out in tiles, and runs tasks here or on a scheduler
//   store.hpp   reads a window, through the source's index or from a spool
//   halo.hpp    loads what a tile needs, and proves that nothing else matters
//   work.hpp    each operation's tasks, which end in sorted runs of rows
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>

#include "tiles/raster_work.hpp"
#include "tiles/work.hpp"

namespace svd::detail::tiles {

// Fills Job::output(), for an operation that can be tiled and gives rows.
void write(OgrJob& job, const Scheduler* scheduler);

// Does the tasks that a Scheduler hands out, in any process that sees its folder and the inputs.
class Worker {
 public:
  Worker(Request request, const std::string& subfolder);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  // Thread-safe, and harmless to repeat. It uses the calling thread alone.
  void run(const std::string& stage, std::size_t task);

 private:
  OgrJob job_;
  Tiling tiling_;
  std::unique_ptr<Work> work_;
  std::optional<RasterWork> raster_;
};

}  // namespace svd::detail::tiles
