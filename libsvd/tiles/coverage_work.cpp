// `cells` and `edges` in tiles. No cell is ever cut at a seam:
//  1. Each tile draws the boundaries of its own segments' cells, whole, wherever they lead.
//  2. Each home gathers the boundaries of its groups, clips them, and joins them into rows.
//  3. The few groups that rounding has folded are repaired together, since that changes neighbours.
#include <tbb/parallel_for.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/progress.hpp"
#include "base/sorting.hpp"
#include "globe/globe.hpp"
#include "job/site_diagram.hpp"
#include "shapes/boundaries/coverage_repair.hpp"
#include "shapes/coverage/coverage_steps.hpp"
#include "shapes/coverage/shared_boundaries.hpp"
#include "shapes/coverage/strips.hpp"
#include "tiles/boundary_files.hpp"
#include "tiles/cell_proof.hpp"
#include "tiles/work.hpp"

namespace svd::detail::tiles {
namespace {

const std::string folds_name = "folds";

enum class Product : std::uint8_t { cells, shared_boundaries, all_edges };

// What one round has proven.
struct Drawing {
  const Loaded& loaded;
  const coverage::SiteFaces& site_faces;
  const coverage::TileOwnership& ownership;
  Labelling labelling;
  std::vector<GroupRef> groups;
};

// Rows that are in order already, as the entries of a run.
class EntryWriter final : public RowWriter {
 public:
  explicit EntryWriter(FileWriter& run) : run_(run) {}

  void write(const Row& row) override {
    Entry entry;
    put_key(entry.key, count_++);
    put_row(entry.value, row);
    write_entry(run_, entry.key, entry.value);
  }

 private:
  FileWriter& run_;
  std::int64_t count_ = 0;
};

CoverageLimits for_tiles(CoverageLimits limits, const Tiling& tiling) {
  if (tiling.bulge() > 0) limits.leave_room_for_chords();

  // On the ellipsoid: how far a point of the region can be from the sites, going by their blocks.
  const coverage::Surface* surface = limits.options.surface;
  if (surface == nullptr || !limits.region || limits.region->is_empty()) return limits;
  constexpr int steps = 32;
  const Box& area = limits.region->bounds();
  const Point half = (area.max - area.min) * (0.5 / steps);
  limits.options.horizon = 0;
  for (const Point point : grid_over(area, steps)) {
    double nearest = infinity;
    double square = infinity;
    tiling.layout().block_tree().search_near(point, [&](std::uint32_t number) {
      const Box& block = tiling.layout().blocks()[number].box;
      Box both = block;
      both.include(point);
      nearest = std::min(nearest, surface->span_of(both));
      return square = std::min(square, squared_distance({point, point}, block));
    });
    limits.options.horizon = std::max(limits.options.horizon,
                                      nearest + surface->span_of({point - half, point + half}) / 2);
  }
  return limits;
}

class CoverageWork final : public Work {
 public:
  CoverageWork(Tiling& tiling, Product product, CellsOptions options)
      : tiling_(tiling),
        layout_(tiling.layout()),
        job_(tiling.job()),
        product_(product),
        options_(std::move(options)),
        by_field_(options_.area.by_field(job_.source())),
        limits_(for_tiles(options_.limits(job_, tiling.projection(), layout_.bounds()), tiling)),
        bands_(bands_for(layout_.bounds(), limits_.options, limits_.options.breaks)),
        zoning_{options_.labels.per_group() * bands_.count(), product != Product::cells} {}

  std::size_t direct(const Progress& progress) override {
    if (Source* clip = job_.dataset("clip")) tiling_.note_input(*clip);
    tiling_.share();
    const bool is_whole = !suits_tiles();
    const std::size_t count = is_whole ? 1 : layout_.tiles().size();
    if (is_whole) {
      job_.diagnostics().warn(
          "cells this far from their features depend on more than their neighbours on the "
          "ellipsoid, so "
          "all is done as one tile; to use less memory, give {maxdist}, or a larger {tolerance}"_msg);
    }
    const auto run_stage = [&](const std::string& stage, double from, double to) {
      tiling_.run_stage(
          stage, count, [&](std::size_t task) { run(stage, task); }, part_of(progress, from, to));
    };
    if (is_whole || product_ == Product::all_edges) {
      run_stage(rows_stage, 0, 1);
      return count;
    }
    run_stage(boundaries_stage, 0, 0.75);
    write_routes(tiling_);
    run_stage(rows_stage, 0.75, 1);
    repair_folds();
    return count;
  }

  void run(const std::string& stage, std::size_t task) override {
    if (!suits_tiles()) {
      draw_whole();
    } else if (product_ == Product::all_edges) {
      draw_all_edges(task);
    } else if (stage == boundaries_stage) {
      draw_boundaries(task);
    } else {
      join(task);
    }
  }

 private:
  [[nodiscard]] bool has_area() const { return !limits_.region || !limits_.region->is_empty(); }

  [[nodiscard]] bool suits_tiles() const {
    return limits_.options.surface == nullptr ||
           Globe(tiling_.projection())
               .suits_tiles(layout_.bounds(), bands_.distance(bands_.count() - 1),
                            bands_.tolerance());
  }

  [[nodiscard]] std::vector<Mark> own_inputs(const Loaded& loaded, const Tile& tile) const {
    const FeatureSet& features = loaded.sites.features;
    std::vector<Mark> marks(loaded.inputs.size());
    for (std::size_t i = 0; i < marks.size(); ++i) {
      const auto parts = features.parts_of(features.feature_of(loaded.segment_of[i]));
      const Segment& placing =
          parts.back().is_ring() ? features.segments()[parts.front().begin] : loaded.inputs[i];
      if (square_at(placing.from, layout_.side(), tile.square.depth) == tile.square) {
        marks[i] = Mark::open;
      }
    }
    if (std::cmp_not_equal(std::ranges::count(marks, Mark::open), tile.segments))
      throw_changed_source();
    return marks;
  }

  [[nodiscard]] GroupRef group_of(const Loaded& loaded, std::size_t feature) const {
    const FeatureSet& features = loaded.sites.features;
    const Group group =
        by_field_ ? tiling_.group(value_key(features.record(feature), *by_field_))
                  : Group{loaded.ids[feature],
                          features.segments()[features.parts_of(feature).front().begin].from};
    return {group.first, layout_.tile_at(group.start)};
  }

  // Labels rise with the groups' ids, as in a whole run.
  void label(Drawing& drawing) const {
    const FeatureSet& features = drawing.loaded.sites.features;
    std::vector<GroupRef> refs;
    for (std::size_t i = 0; i < features.size(); ++i) refs.push_back(group_of(drawing.loaded, i));
    std::vector<GroupRef>& groups = drawing.groups = refs;
    sort_unique(groups);
    zoning_.check(groups.size());
    std::vector<Label> numbers;
    for (const GroupRef& ref : refs) {
      numbers.push_back(static_cast<Label>(std::ranges::lower_bound(groups, ref) - groups.begin()));
    }
    for (InputId input = 0; input < drawing.loaded.inputs.size(); ++input) {
      const Part& part = features.part_of(drawing.loaded.segment_of[input]);
      drawing.labelling.add(input, options_.labels.of_part(features, part, numbers[part.feature]));
    }
  }

  static std::vector<PolygonInputs> polygons_of(const Loaded& loaded) {
    std::vector<PolygonInputs> polygons = polygon_inputs(loaded.sites.features);
    for (PolygonInputs& polygon : polygons) {
      const auto first = std::ranges::lower_bound(loaded.segment_of, polygon.begin);
      const auto begin = static_cast<InputId>(first - loaded.segment_of.begin());
      polygon = {begin, begin + (polygon.end - polygon.begin)};
    }
    return polygons;
  }

  // Calls `draw` round after round, until it has had each of the tile's inputs once.
  void prove_and_draw(std::size_t number, const std::function<void(const Drawing&)>& draw) const {
    const Tile& tile = layout_.tiles().at(number);
    Halo halo(tiling_, layout_.with_margin(tile.box));
    for (auto marks = own_inputs(halo.loaded(), tile);; marks = halo.loaded().marks) {
      const Loaded& loaded = halo.loaded();
      const Diagram diagram =
          build_diagram(job_.builder(), loaded.sites, loaded.inputs, job_.stage(0, 0));
      const CellProof proof = prove_cells(diagram, marks, halo, layout_);
      if (std::ranges::count(proof.ownership.is_drawn, true) > 0) {
        const coverage::SiteFaces site_faces(diagram, polygons_of(loaded));
        Drawing drawing{loaded, site_faces, proof.ownership, {}, {}};
        label(drawing);
        draw(drawing);
      }
      if (proof.doubts.empty()) return;
      halo.widen(proof.doubts, proof.marks, proof.places);
    }
  }

  void draw_boundaries(std::size_t tile) const {
    BoundaryWriter writer(zoning_);
    prove_and_draw(tile, [&](const Drawing& drawing) {
      const Loaded& loaded = drawing.loaded;
      const FeatureSet& features = loaded.sites.features;
      for (InputId input = 0; input < loaded.inputs.size(); ++input) {
        const std::uint32_t segment = loaded.segment_of[input];
        const std::uint32_t feature = features.feature_of(segment);
        if (!drawing.ownership.is_drawn[input] ||
            segment != features.parts_of(feature).front().begin) {
          continue;
        }
        if (const GroupRef group = group_of(loaded, feature); group.id == loaded.ids[feature]) {
          writer.add_group(group, product_ == Product::cells ? features.record(feature) : Record());
        }
      }
      if (!has_area()) return;
      writer.add_boundaries(coverage::draw_boundaries(drawing.site_faces, drawing.labelling, bands_,
                                                      &drawing.ownership),
                            drawing.groups, loaded);
    });
    writer.write(tiling_, tile);
  }

  void draw_whole() const {
    const Halo halo(tiling_, layout_.with_margin(layout_.bounds()));
    const Sites& sites = halo.loaded().sites;
    const auto stage = [this](double /*from*/, double /*to*/) { return job_.stage(0, 0); };
    FileWriter run(tiling_.path(rows_stage, 0), tiling_.is_shared());
    EntryWriter writer(run);
    if (product_ == Product::cells) {
      write_cells(job_, options_, sites, limits_.options, nullptr, writer, stage);
    } else {
      write_edges(job_, {options_.area, product_ == Product::all_edges}, sites, limits_.options,
                  writer, stage);
    }
    run.commit();
  }

  void put_edge(std::string& bytes, SharedBoundary& edge, std::span<const GroupRef> groups) const {
    const auto side = [&](Label label) {
      return EdgeSide{groups[label].id.fid, static_cast<std::uint32_t>(groups[label].id.layer)};
    };
    std::vector<Row> rows;
    add_edge_rows(edge, side(edge.left), side(edge.right), job_.source().layer_names(),
                  tiling_.projection(), rows);
    for (const Row& row : rows) put_row(bytes, row);
  }

  // These need no joining, only the order of a whole run.
  void draw_all_edges(std::size_t tile) const {
    std::vector<Entry> entries;
    prove_and_draw(tile, [&](const Drawing& drawing) {
      if (!has_area()) return;
      for (SharedBoundary& edge :
           coverage::draw_all_edges(drawing.site_faces, drawing.labelling, bands_,
                                    limits_.options.region, &drawing.ownership)) {
        auto& [key, value] = entries.emplace_back();
        put_key(key, drawing.groups[edge.left].id);
        put_key(key, drawing.groups[edge.right].id);
        for (const Point point : edge.points) {
          key += '\1';
          put_key(key, point.x);
          put_key(key, point.y);
        }
        key += '\0';
        put_key(key, edge.min_distance);
        put_key(key, edge.max_distance);
        put_edge(value, edge, drawing.groups);
      }
    });
    write_run(tiling_.path(rows_stage, tile), entries, tiling_.is_shared());
  }

  [[nodiscard]] Gathered gather(std::span<const std::uint64_t> homes,
                                const std::function<bool(const GroupRef&)>& is_wanted) const {
    Gathered all = gather_boundaries(tiling_, zoning_, homes, is_wanted);
    if (!all.boundaries.list().empty()) {
      clip_boundaries(all.boundaries, layout_.bounds(), limits_.options.region, all.is_closed);
      if (product_ == Product::cells) tiling_.projection().to_output(all.boundaries, all.is_closed);
    }
    return all;
  }

  // By group: an entry with all its rows, or with no key if it is not wanted.
  [[nodiscard]] std::vector<Entry> entries_of(const Gathered& all,
                                              std::vector<coverage::ZoneArea>& traced) const {
    std::vector<Area> areas;
    std::vector<SharedBoundary> edges;
    if (product_ == Product::cells) {
      for (coverage::ZoneArea& area : traced) {
        areas.push_back(
            {area.zone / bands_.count(), area.zone % bands_.count(), std::move(area.polygons)});
      }
    } else {
      edges = coverage::join_shared_boundaries(
          all.boundaries, [&](InputId input) { return all.sources[input]; }, bands_.surface());
    }
    std::vector<Entry> entries(all.groups.size());
    tbb::parallel_for(std::size_t{0}, entries.size(), [&](std::size_t group) {
      if (!all.is_wanted[group]) return;
      auto& [key, value] = entries[group];
      put_key(key, all.groups[group].id);
      for (SharedBoundary& edge :
           std::ranges::equal_range(edges, group, {}, &SharedBoundary::left)) {
        put_edge(value, edge, all.groups);
      }
      if (product_ != Product::cells) return;
      std::vector<Row> rows;
      options_.add_rows(areas, group, {{}, all.records[group], {all.groups[group].id.fid}},
                        tiling_.projection(), limits_.options, rows);
      for (const Row& row : rows) put_row(value, row);
    });
    return entries;
  }

  [[nodiscard]] std::vector<GroupRef> groups_of(const Gathered& all,
                                                const std::vector<coverage::Zone>& zones) const {
    std::vector<GroupRef> groups;
    for (const coverage::Zone zone : zones)
      groups.push_back(all.groups[zone / zoning_.zones_per_group]);
    return groups;
  }

  void join(std::uint64_t home) const {
    const Gathered all =
        gather({&home, 1}, [&](const GroupRef& group) { return group.home == home; });
    coverage::ClosedZones traced = coverage::trace_closed(all.boundaries, all.is_closed);
    if (!traced.unsettled.empty()) {
      std::string bytes;
      put_list(bytes, groups_of(all, traced.unsettled));
      write_file(tiling_.path(folds_name, home), bytes, tiling_.is_shared());
    }
    std::vector<Entry> entries = entries_of(all, traced.areas);
    std::erase_if(entries, [](const Entry& entry) { return entry.key.empty(); });
    write_run(tiling_.path(rows_stage, home), entries, tiling_.is_shared());
  }

  // Starts from the boundaries as drawn, so it may be done again after a stop.
  void repair_folds() const {
    std::set<GroupRef> wanted;
    for (std::size_t home = 0; home < layout_.tiles().size(); ++home) {
      const std::string path = tiling_.path(folds_name, home);
      if (!std::filesystem::exists(path)) continue;
      for (const GroupRef& group : Unpacker(FileReader(path).read_all()).take_list<GroupRef>()) {
        wanted.insert(group);
      }
    }
    while (!wanted.empty()) {
      std::set<std::uint64_t> homes;
      for (const GroupRef& group : wanted) homes.insert(group.home);
      Gathered all = gather(std::vector(homes.begin(), homes.end()),
                            [&](const GroupRef& group) { return wanted.contains(group); });
      coverage::ClosedZones repaired = coverage::repair_closed(all.boundaries, all.is_closed);
      if (repaired.unsettled.empty()) {
        replace_rows(all, entries_of(all, repaired.areas));
        return;
      }
      const std::size_t before = wanted.size();
      for (const GroupRef& group : groups_of(all, repaired.unsettled)) wanted.insert(group);
      if (wanted.size() == before) throw_changed_source();
    }
  }

  void replace_rows(const Gathered& all, const std::vector<Entry>& entries) const {
    std::map<std::uint64_t, std::map<std::string_view, std::string_view>> by_home;
    for (std::size_t group = 0; group < entries.size(); ++group) {
      if (all.is_wanted[group])
        by_home[all.groups[group].home][entries[group].key] = entries[group].value;
    }
    for (const auto& [home, patches] : by_home) {
      FileWriter run(tiling_.path(repaired_name, home), tiling_.is_shared());
      read_run(tiling_.path(rows_stage, home),
               [&, &fresh = patches](std::string_view key, std::string_view value) {
                 const auto found = fresh.find(key);
                 write_entry(run, key, found == fresh.end() ? value : found->second);
               });
      run.commit();
    }
  }

  Tiling& tiling_;
  const Layout& layout_;
  Job& job_;
  Product product_;
  CellsOptions options_;
  std::optional<std::size_t> by_field_;
  CoverageLimits limits_;
  coverage::DistanceBands bands_;
  Zoning zoning_;
};

}  // namespace

std::unique_ptr<Work> cells_work(Tiling& tiling, const CellsOptions& options) {
  return std::make_unique<CoverageWork>(tiling, Product::cells, options);
}

std::unique_ptr<Work> edges_work(Tiling& tiling, const EdgesOptions& options) {
  return std::make_unique<CoverageWork>(
      tiling, options.has_every_edge ? Product::all_edges : Product::shared_boundaries,
      CellsOptions{options.area});
}

}  // namespace svd::detail::tiles
