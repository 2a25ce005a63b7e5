#include "tiles/tiles.hpp"

#include <tbb/task_arena.h>

#include <filesystem>
#include <mutex>

#include "base/progress.hpp"

namespace svd::detail::tiles {
namespace {

const std::string part_stage = "part";
const std::string part_extension = ".gpkg";

std::string rows_path(const Tiling& tiling, std::size_t task) {
  const std::string repaired = tiling.path(repaired_name, task);
  return std::filesystem::exists(repaired) ? repaired : tiling.path(rows_stage, task);
}

void write_packed_rows(RowWriter& writer, std::string_view value) {
  for (Unpacker rows(value); !rows.is_done();) writer.write(take_row(rows));
}

void write_part(const Tiling& tiling, std::size_t task) {
  OgrJob& job = tiling.job();
  const std::string path = tiling.path(part_stage, task) + part_extension;
  if (std::filesystem::exists(path)) return;
  const std::unique_ptr<Sink> sink =
      open_file_sink({.path = path,
                      .mode = WriteMode::overwrite,
                      .dataset_options = job.sink_options().dataset_options,
                      .layer_options = job.sink_options().layer_options},
                     job.diagnostics());
  static std::mutex crs_mutex;  // GDAL may change a CRS even as it copies it.
  std::unique_lock lock(crs_mutex);
  RowWriter& writer = sink->add_layer(job.layers().front());
  lock.unlock();
  read_run(rows_path(tiling, task),
           [&](auto /*key*/, auto value) { write_packed_rows(writer, value); });
  sink->commit();
}

// Null for a raster.
std::unique_ptr<Work> work_of(Tiling& tiling) {
  const Job& job = tiling.job();
  if (const auto* cells = job.options_if<CellsOptions>()) return cells_work(tiling, *cells);
  if (const auto* edges = job.options_if<EdgesOptions>()) return edges_work(tiling, *edges);
  if (const auto* nearest = job.options_if<NearestOptions>()) return nearest_work(tiling, *nearest);
  if (!job.can_be_tiled()) throw UsageError(job.operation().name + " has no tiles to share out");
  return nullptr;
}

std::optional<std::size_t> by_field_of(Job& job) {
  if (const auto* cells = job.options_if<CellsOptions>()) return cells->area.by_field(job.source());
  if (const auto* edges = job.options_if<EdgesOptions>()) return edges->area.by_field(job.source());
  return std::nullopt;
}

}  // namespace

void write(OgrJob& job, const Scheduler* scheduler) {
  Tiling tiling(job, scheduler, by_field_of(job), job.stage(0, 0.1));
  const std::size_t count = work_of(tiling)->direct(job.stage(0.1, 0.75));
  const Progress progress = job.stage(0.75, 1);
  if (scheduler != nullptr && scheduler->wants_parts) {
    tiling.run_stage(part_stage, count, {}, progress, part_extension);
    return;
  }
  std::vector<std::string> runs;
  double total = 0;
  for (std::size_t task = 0; task < count; ++task) {
    total += static_cast<double>(FileReader(runs.emplace_back(rows_path(tiling, task))).size());
  }
  RowWriter& writer = job.output();
  double done = 0;
  merge_runs(std::move(runs), tiling.path(rows_stage), [&](auto key, auto value) {
    write_packed_rows(writer, value);
    done += static_cast<double>(key.size() + value.size());
    tell_progress(progress, done / total);
  });
}

Worker::Worker(Request request, const std::string& subfolder)
    : job_(std::move(request)), tiling_(job_, subfolder), work_(work_of(tiling_)) {
  if (work_) {
    job_.layers();  // Made here, so that tasks only read it.
  } else {
    raster_.emplace(tiling_);
  }
}

void Worker::run(const std::string& stage, std::size_t task) {
  tbb::task_arena(1).execute([&] {
    if (raster_) {
      raster_->run(task);
    } else if (stage == part_stage) {
      write_part(tiling_, task);
    } else {
      work_->run(stage, task);
    }
  });
}

}  // namespace svd::detail::tiles
