// `nearest` in tiles. The queries are sorted by square, and each task answers those of one. An
// answer is true once the disc round the query, out to its last match, is proven.
#include <tbb/parallel_for.h>

#include <algorithm>

#include "job/site_diagram.hpp"
#include "tiles/halo.hpp"
#include "tiles/work.hpp"

namespace svd::detail::tiles {
namespace {

constexpr std::size_t most_task_queries = std::size_t{1} << 15U;

void put_query(std::string& bytes, const Query& query) {
  put(bytes, query.serial);
  put(bytes, query.fid);
  put_text(bytes, query.record);
  put_shape(bytes, query.shape);
  put_shape(bytes, query.in_plane);
  put(bytes, query.origin);
}

Query take_query(Unpacker& bytes) {
  return {bytes.take<std::uint64_t>(), bytes.take<std::int64_t>(), std::string(bytes.take_text()),
          take_shape(bytes),           take_shape(bytes),          bytes.take<Point>()};
}

// All that lies within a distance of the query.
Reach reach_round(const Query& query, double distance) {
  const Point first = first_point(query.in_plane);
  if (query.is_point()) return Reach::disc(first, {first, distance});
  const Box box = bounds_of(query.in_plane);
  return Reach::box(
      first, common_part(everywhere, grown(box, distance + slack_for(distance + size_of(box)))));
}

class NearestWork final : public Work {
 public:
  NearestWork(Tiling& tiling, const NearestOptions& options)
      : tiling_(tiling),
        job_(tiling.job()),
        options_(options),
        points_(*job_.dataset("points", true)) {}

  std::size_t direct(const Progress& progress) override {
    const std::size_t count = sort_queries();
    tiling_.share();
    tiling_.run_stage(
        rows_stage, count, [&](std::size_t task) { run(rows_stage, task); }, progress);
    return count;
  }

  void run(const std::string& /*stage*/, std::size_t task) override {
    std::vector<Query> open;
    Box box;
    const FileReader file(tiling_.path("queries"));
    const std::string bytes = file.read(read_table_item<Extent>(file, task));
    for (Unpacker packed(bytes); !packed.is_done();) {
      const Shape& shape = open.emplace_back(take_query(packed)).in_plane;
      if (!shape.is_empty()) box.include(first_point(shape));
    }
    // Queries that have no location are a task of their own, for which any tile will do.
    const Layout& layout = tiling_.layout();
    Halo halo(tiling_, box.is_empty() ? Box{{}, {}} : layout.with_margin(box));
    std::vector<Entry> entries;
    while (true) {
      const std::vector<Reach> doubts = answer(halo, open, entries);
      if (doubts.empty()) break;
      std::vector<Box> places(doubts.size());
      std::ranges::transform(doubts, places.begin(), &Reach::bounds);
      const BoxSet in_reach(places);
      std::vector<Mark> marks;
      for (const Segment& input : halo.loaded().inputs) {
        marks.push_back(in_reach.intersects(box_of(input)) ? Mark::kept : Mark::none);
      }
      halo.widen(doubts, marks, places);
    }
    write_run(tiling_.path(rows_stage, task), entries, tiling_.is_shared());
  }

 private:
  // Returns the number of tasks.
  std::size_t sort_queries() {
    constexpr std::size_t vertices_per_read = 8192;
    const Layout& layout = tiling_.layout();
    Sorter sorter(tiling_.path("queries-run"));
    QueryReader reader(points_, tiling_.projection(), layout.bounds(), job_.stage(0, 0));
    for (std::vector<Query> batch; reader.read(batch, vertices_per_read);) {
      for (const Query& query : batch) {
        const Square square = query.in_plane.is_empty()
                                  ? Square{.depth = -1}
                                  : layout.leaf_at(first_point(query.in_plane));
        Entry entry;
        for (const std::int64_t part : {square.depth, square.row, square.column})
          put_key(entry.key, part);
        put_key(entry.key, query.serial);
        put_query(entry.value, query);
        tiling_.note_input(entry.value);
        sorter.add(std::move(entry));
      }
    }
    for (const Field& field : points_.fields()) tiling_.note_input(field);

    FileWriter file(tiling_.path("queries"), tiling_.scheduler() != nullptr);
    std::vector<Extent> tasks;
    std::string last_square;
    std::size_t count = 0;
    sorter.finish([&](std::string_view key, std::string_view value) {
      const std::string_view square = key.substr(0, sizeof(Square));
      const Extent written = file.write(value);
      if (square != last_square || count == most_task_queries) {
        tasks.push_back({written.offset, 0});
        last_square = square;
        count = 0;
      }
      tasks.back().size += written.size;
      ++count;
    });
    write_table(file, tasks);
    file.commit();
    return tasks.size();
  }

  // Moves the queries that are proven from `open` to `entries`, and returns the others' reaches.
  std::vector<Reach> answer(const Halo& halo, std::vector<Query>& open,
                            std::vector<Entry>& entries) const {
    const Loaded& loaded = halo.loaded();
    const NearestJoin join(options_, loaded.sites, job_.layers().front(), job_.source());
    std::optional<Diagram> diagram;
    const auto build = [&]() -> const Diagram& {
      return diagram ? *diagram
                     : diagram.emplace(build_diagram(job_.builder(), loaded.sites, loaded.inputs,
                                                     job_.stage(0, 0)));
    };
    const auto leads = join.leads(open, build, loaded.segment_of);

    std::vector<std::optional<Reach>> reaches(open.size());
    std::vector<Entry> made(open.size());
    tbb::parallel_for(std::size_t{0}, open.size(), [&](std::size_t i) {
      const std::vector<Match> matches = join.matches(open[i], leads[i]);
      if (!open[i].in_plane.is_empty()) {
        // The layout knows only the chords, and so does the diagram that settles ties.
        const double bulges = 2 * tiling_.bulge() + bulge_of(open[i].in_plane.chords);
        if (const Reach reach = reach_round(open[i], join.reach(open[i], matches) + bulges);
            !halo.is_proven(reach)) {
          reaches[i] = reach;
          return;
        }
      }
      std::vector<Row> rows;
      Query query = std::move(open[i]);
      join.add_rows(query, matches, rows);
      put_key(made[i].key, query.serial);
      for (const Row& row : rows) put_row(made[i].value, row);
    });

    std::vector<Reach> doubts;
    std::vector<Query> left;
    for (std::size_t i = 0; i < open.size(); ++i) {
      if (const std::optional<Reach>& reach = reaches[i]) {
        doubts.push_back(*reach);
        left.push_back(std::move(open[i]));
      } else {
        entries.push_back(std::move(made[i]));
      }
    }
    open = std::move(left);
    return doubts;
  }

  Tiling& tiling_;
  Job& job_;
  const NearestOptions& options_;
  Source& points_;
};

}  // namespace

std::unique_ptr<Work> nearest_work(Tiling& tiling, const NearestOptions& options) {
  return std::make_unique<NearestWork>(tiling, options);
}

}  // namespace svd::detail::tiles
