// An operation as tasks, each of which reads and writes files, so that any process can do it.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "operations/cells/cells.hpp"
#include "operations/cells/edges.hpp"
#include "operations/nearest/nearest_join.hpp"
#include "tiles/tiling.hpp"

namespace svd::detail::tiles {

// Its files are runs. Their keys order the result, and each value is some packed rows.
inline const std::string rows_stage = "rows";

// Where there is one, this file stands for a task's rows. They are not changed in place, since a
// worker that was given up for lost may yet write them again.
inline const std::string repaired_name = "mended";

class Work {
 public:
  virtual ~Work() = default;

  // Runs every stage through Tiling::run_stage, and returns the number of files of rows.
  virtual std::size_t direct(const Progress& progress) = 0;

  // Thread-safe.
  virtual void run(const std::string& stage, std::size_t task) = 0;
};

// The tiling must outlive these.
std::unique_ptr<Work> cells_work(Tiling& tiling, const CellsOptions& options);
std::unique_ptr<Work> edges_work(Tiling& tiling, const EdgesOptions& options);
std::unique_ptr<Work> nearest_work(Tiling& tiling, const NearestOptions& options);

}  // namespace svd::detail::tiles
