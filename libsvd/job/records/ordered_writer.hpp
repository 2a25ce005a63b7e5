// Makes rows on many threads, and writes them in order while later ones are being made.
#pragma once

#include "job/records/sink.hpp"
#include "projection/working_projection.hpp"
#include "svd/error.hpp"

namespace svd::detail {

// Adds the rows of one item.
using RowMaker = std::function<void(std::size_t item, std::vector<Row>& rows)>;

struct Batch {
  std::size_t count = 0;  // Of items; 0 at the end.
  RowMaker make{};        // It is kept until its rows are written, so they may point into it.
  double done = 0;        // The fraction of the work, once they are.
};

// `next` and the writer are called on this thread alone, and `progress` on any.
void write_batches(RowWriter& writer, const std::function<Batch()>& next, const Progress& progress);

// Moves a row's Line to the output CRS. It is left out if it is a single point there, and repeated
// for each piece if it is cut.
void add_line_rows(Row row, const WorkingProjection& projection, std::vector<Row>& rows);

// For `count` items whose rows are in the plane, and are moved to the output CRS.
void write_rows(RowWriter& writer, const WorkingProjection& projection, std::size_t count,
                const RowMaker& make, const Progress& progress);

}  // namespace svd::detail
