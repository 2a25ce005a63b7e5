#include "job/records/ordered_writer.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_group.h>

#include <span>

#include "base/parallel.hpp"
#include "base/progress.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {
namespace {

using BatchRows = std::vector<std::vector<Row>>;

void write_batch(RowWriter& writer, BatchRows& items, tbb::task_group& workers,
                 const Progress& progress) {
  std::size_t total = 0;
  for (const std::vector<Row>& rows : items) total += rows.size();
  std::size_t written = 0;
  for (std::vector<Row>& rows : items) {
    for (std::size_t i = 0; i < rows.size();) {
      writer.write(rows[i++]);
      if (++written % 256 == 0)
        tell_progress(progress, static_cast<double>(written) / static_cast<double>(total));
      // To free the rows of a huge item takes a third as long as to write them.
      constexpr std::size_t many = 4096;
      if (i % many != 0) continue;
      workers.run([done = std::span(rows).subspan(i - many, many)] {
        for (Row& row : done) row = {};
      });
    }
  }
  tell_progress(progress, 1);
}

}  // namespace

void write_batches(RowWriter& writer, const std::function<Batch()>& next,
                   const Progress& progress) {
  double done = 0;
  Batch finished;
  BatchRows finished_rows;
  BatchRows rows;
  for (Batch current = next(); current.count > 0 || finished.count > 0; rows.swap(finished_rows)) {
    rows.resize(current.count);
    tbb::task_group workers;
    workers.run([&] {
      tbb::parallel_for(std::size_t{0}, current.count, [&](std::size_t i) {
        tell_progress(progress, 0);
        rows[i].clear();
        run_to_the_end([&] { current.make(i, rows[i]); });
      });
    });
    Batch coming;
    try {
      write_batch(writer, finished_rows, workers, part_of(progress, done, finished.done));
      done = std::exchange(finished, {}).done;
      if (current.count > 0) coming = next();
    } catch (...) {
      workers.cancel();
      workers.wait();
      throw;
    }
    workers.wait();
    finished = std::exchange(current, std::move(coming));
  }
}

void add_line_rows(Row row, const WorkingProjection& projection, std::vector<Row>& rows) {
  projection.to_output(row.geometry);
  if (const auto* line = std::get_if<Line>(&row.geometry)) {
    if (!is_one_point(line->points)) rows.push_back(std::move(row));
    return;
  }
  for (Line& piece : std::get<MultiLine>(row.geometry)) {
    if (!is_one_point(piece.points)) rows.push_back({std::move(piece), row.carried, row.own});
  }
}

void write_rows(RowWriter& writer, const WorkingProjection& projection, std::size_t count,
                const RowMaker& make, const Progress& progress) {
  const std::size_t batch_size = std::clamp<std::size_t>(count / 32, 64, 4096);
  std::size_t end = 0;
  const auto next = [&]() -> Batch {
    const std::size_t begin = std::exchange(end, std::min(end + batch_size, count));
    const auto make_item = [&, begin](std::size_t i, std::vector<Row>& rows) {
      make(begin + i, rows);
      for (Row& row : rows) projection.to_output(row.geometry);
    };
    return {end - begin, make_item,
            end == count ? 1 : static_cast<double>(end) / static_cast<double>(count)};
  };
  write_batches(writer, next, progress);
}

}  // namespace svd::detail
