// `nearest` in tiles. The queries are sorted by square, and each task answers those of one. An
// answer is true once the disc round the query, out to its last match, is proven.
#include <tbb/parallel_for.h>

#include <algorithm>

#include "tiles/halo.hpp"
#include "tiles/work.hpp"

namespace svd::detail::tiles {
namespace {

constexpr std::size_t most_task_queries = std::size_t{1} << 15U;

struct NumberedQuery {
  std::uint64_t serial = 0;
  Query query;
};

void put_query(std::string& bytes, std::uint64_t serial, const Query& query) {
  put(bytes, FeatureId{query.layer, query.fid, serial});
  put_text(bytes, query.record);
  for (const std::optional<Point>& point : {query.place, query.in_plane}) {
    put_list(bytes, point ? std::vector{*point} : std::vector<Point>());
  }
}

NumberedQuery take_query(Unpacker& bytes) {
  const auto id = bytes.take<FeatureId>();
  Query query{id.fid, static_cast<std::uint32_t>(id.layer), std::string(bytes.take_text())};
  for (std::optional<Point>* point : {&query.place, &query.in_plane}) {
    for (const Point stored : bytes.take_list<Point>()) *point = stored;
  }
  return {id.serial, std::move(query)};
}

// A projected distance past which everything is farther than `geodesic` on the earth.
double plane_reach(const WorkingProjection& projection, Point place, double geodesic) {
  if (!projection.reprojects() || geodesic == infinity) return geodesic;
  // The projection stretches most in the direction away from its centre.
  const Point outwards = place == Point{} ? Point{1, 0} : unit_vector(place);
  constexpr int most_doublings = 8;
  double reach = 1.25 * geodesic;
  for (int i = 0; i < most_doublings; ++i, reach *= 2) {
    if (projection.geodesic_distance(place, place + outwards * reach) > 1.1 * geodesic)
      return reach;
  }
  return infinity;
}

class NearestWork final : public Work {
 public:
  NearestWork(Tiling& tiling, const NearestOptions& options)
      : tiling_(tiling),
        job_(tiling.job()),
        options_(options),
        points_(*job_.dataset("points", true)),
        limits_(options.limits(tiling.projection())) {}

  std::size_t direct(const Progress& progress) override {
    const std::size_t count = sort_queries();
    tiling_.share();
    tiling_.run_stage(
        rows_stage, count, [&](std::size_t task) { run(rows_stage, task); }, progress);
    return count;
  }

  void run(const std::string& /*stage*/, std::size_t task) override {
    std::vector<NumberedQuery> open;
    Box box;
    const FileReader file(tiling_.path("queries"));
    const std::string bytes = file.read(read_table_item<Extent>(file, task));
    for (Unpacker packed(bytes); !packed.is_done();) {
      if (const auto place = open.emplace_back(take_query(packed)).query.in_plane)
        box.include(*place);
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
    constexpr std::size_t queries_per_read = 4096;
    const Layout& layout = tiling_.layout();
    Sorter sorter(tiling_.path("queries-run"));
    QueryReader reader(points_, tiling_.projection(), job_.stage(0, 0));
    std::uint64_t serial = 0;
    std::vector<Point> closest;
    double least_gap = infinity;
    for (std::vector<Query> batch; reader.read(batch, queries_per_read);) {
      for (const Query& query : batch) {
        const Square square =
            query.in_plane ? layout.leaf_at(*query.in_plane) : Square{.depth = -1};
        Entry entry;
        for (const std::int64_t part : {square.depth, square.row, square.column})
          put_key(entry.key, part);
        put_key(entry.key, serial);
        put_query(entry.value, serial++, query);
        tiling_.note_input(entry.value);
        sorter.add(std::move(entry));
        if (!query.in_plane) continue;
        if (const double gap = length(offset_from(layout.bounds(), *query.in_plane));
            gap < least_gap) {
          least_gap = gap;
          closest = {*query.in_plane};
        }
      }
    }
    points_.warn_if_far(closest, layout.bounds());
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

  [[nodiscard]] Reach reach_of(Point place, const std::vector<Match>& matches) const {
    if (matches.size() < limits_.count) {
      return Reach::disc(place,
                         {place, plane_reach(tiling_.projection(), place, limits_.max_distance)});
    }
    return Reach::disc(place, {place, distance(place, matches.back().point)});
  }

  // Moves the queries that are proven from `open` to `entries`, and returns the others' reaches.
  std::vector<Reach> answer(const Halo& halo, std::vector<NumberedQuery>& open,
                            std::vector<Entry>& entries) const {
    const Loaded& loaded = halo.loaded();
    const Diagram diagram = job_.builder().build(loaded.inputs, job_.stage(0, 0));
    const FeatureFinder finder = finder_for(loaded.sites, diagram, loaded.segment_of);
    const NearestRows row_maker(options_, points_, loaded.sites, finder);
    std::vector<Point> places;
    for (const auto& [serial, query] : open) {
      if (query.in_plane) places.push_back(*query.in_plane);
    }
    std::vector<Nearest> leads;
    if (!loaded.inputs.empty()) leads = diagram.nearest(places);

    std::vector<std::optional<Reach>> reaches(open.size());
    std::vector<Entry> made(open.size());
    tbb::parallel_for(std::size_t{0}, open.size(), [&](std::size_t i) {
      std::vector<Match> matches;
      if (!leads.empty()) matches = finder.matches(places[i], leads[i], limits_);
      if (!places.empty()) {
        if (const Reach reach = reach_of(places[i], matches); !halo.is_proven(reach)) {
          reaches[i] = reach;
          return;
        }
      }
      std::vector<Row> rows;
      Query query = std::move(open[i].query);
      row_maker.add(query, matches, rows);
      put_key(made[i].key, open[i].serial);
      for (const Row& row : rows) put_row(made[i].value, row);
    });

    std::vector<Reach> doubts;
    std::vector<NumberedQuery> left;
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
  NearestLimits limits_;
};

}  // namespace

std::unique_ptr<Work> nearest_work(Tiling& tiling, const NearestOptions& options) {
  return std::make_unique<NearestWork>(tiling, options);
}

}  // namespace svd::detail::tiles
