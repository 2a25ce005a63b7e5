#include "operations/sites.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <string>
#include <utility>

#include "diagram/crossing_estimate.hpp"
#include "diagram/parallel.hpp"
#include "operations/job.hpp"
#include "operations/memory_watch.hpp"
#include "operations/point_algorithms.hpp"

namespace svd::detail {
namespace {

std::size_t crossing_limit(const Job& job) {
  return static_cast<std::size_t>(job.arguments().integer("max-crossings").value());
}

Diagram insert_one_by_one(std::span<const Segment> segments, const DiagramOptions& options,
                          const Progress& progress) {
  refuse_far_too_many_crossings(segments, options.max_crossings);
  Diagram diagram(options);
  for (std::size_t i = 0; i < segments.size(); ++i) {
    advance(progress, static_cast<double>(i) / static_cast<double>(segments.size()));
    diagram.insert(segments[i]);
  }
  return diagram;
}

}  // namespace

Sites load_sites(Job& job, const Progress& progress) {
  MemoryWatch memory(job);
  const auto watch = [&](const FeatureSet& read) {
    memory.check(read.size(), read.segments().size());
  };
  FeatureSet features = FeatureSet::load(job.source(), progress, FeatureSet::Order::by_id, watch);
  Plane plane = job.planes().plane_for(features.footprint());
  features.project(plane);
  return {std::move(features), std::move(plane)};
}

Diagram build_diagram(const Job& job, std::span<const Segment> segments, const Progress& progress) {
  DiagramOptions options{.threads = job.threads(), .max_crossings = crossing_limit(job)};
  if (job.arguments().text("algorithm") != "incremental") {
    options.progress = progress;
    return build_by_point_algorithm(job, segments, options);
  }
  try {
    if (job.arguments().text("insert") == "online") {
      return insert_one_by_one(segments, options, progress);
    }
    options.progress = progress;
    return Diagram(segments, options);
  } catch (const TooManyCrossings&) {
    throw explain_crossing_limit(job);
  }
}

TooManyCrossings explain_crossing_limit(const Job& job) {
  return TooManyCrossings("the lines cross one another at more than " +
                          std::to_string(crossing_limit(job)) +
                          " places, and each takes memory; read fewer of them, or raise the limit "
                          "with -max-crossings");
}

Box default_extent(const Box& bounds) {
  const double longer_side = std::max(bounds.width(), bounds.height());
  const double margin = longer_side > 0 ? 0.05 * longer_side : 1;
  return {{bounds.min.x - margin, bounds.min.y - margin},
          {bounds.max.x + margin, bounds.max.y + margin}};
}

void write_rows(RowWriter& writer, const Plane& plane, std::size_t count, const RowMaker& make,
                const Progress& progress) {
  using Chunk = std::vector<std::vector<Row>>;
  const std::size_t chunk_size = std::clamp<std::size_t>(count / 32, 64, 4096);
  const auto share = [&](std::size_t items) {
    return static_cast<double>(items) / static_cast<double>(count);
  };
  const auto make_chunk = [&](std::size_t begin, Chunk& chunk) {
    chunk.resize(std::min(chunk_size, count - begin));
    tbb::parallel_for(std::size_t{0}, chunk.size(), [&](std::size_t i) {
      advance(progress, share(begin - std::min(begin, chunk_size)));
      chunk[i].clear();
      run_to_the_end([&] { make(begin + i, chunk[i]); });
      for (Row& row : chunk[i]) plane.to_output(row.geometry);
    });
  };

  Chunk ready;
  Chunk coming;
  make_chunk(0, ready);
  for (std::size_t begin = 0; begin < count; begin += chunk_size) {
    const std::size_t end = std::min(begin + chunk_size, count);
    tbb::task_group ahead;
    if (end < count) ahead.run([&] { make_chunk(end, coming); });
    try {
      for (const std::vector<Row>& rows : ready) {
        for (const Row& row : rows) writer.write(row);
      }
    } catch (...) {
      ahead.cancel();
      ahead.wait();
      throw;
    }
    ahead.wait();
    advance(progress, share(end));
    ready.swap(coming);
  }
}

}  // namespace svd::detail
