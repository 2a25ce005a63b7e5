#include "tiles/boundary_files.hpp"

#include <algorithm>
#include <utility>

#include "base/sorting.hpp"

namespace svd::detail::tiles {
namespace {

using coverage::outside;
using coverage::Zone;

constexpr std::uint32_t unnumbered = std::numeric_limits<std::uint32_t>::max();

struct StoredBorder {
  Zone left = 0;
  Zone right = 0;
  std::uint32_t size = 0;
  std::uint32_t source = 0;
};

struct StoredSource {
  FeatureId feature;
  std::uint64_t number = 0;  // Within the feature.
  Segment segment;
};

// Boundaries whose zones and sources are numbered by its own lists.
struct Batch {
  std::vector<GroupRef> groups;
  std::vector<StoredSource> sources;
  std::vector<StoredBorder> boundaries;
  std::vector<Point> points;

  void pack(std::string& bytes) const {
    put_list(bytes, groups);
    put_list(bytes, sources);
    put_list(bytes, boundaries);
    put_list(bytes, points);
  }
  static Batch unpack(Unpacker& bytes) {
    return {bytes.take_list<GroupRef>(), bytes.take_list<StoredSource>(),
            bytes.take_list<StoredBorder>(), bytes.take_list<Point>()};
  }
};

// In a tile's file `place` is a home, and in the routes a tile.
struct Route {
  std::uint64_t place = 0;
  Extent extent;
};

// Numbers things in the order in which they are first asked for.
class Renumbering {
 public:
  explicit Renumbering(std::size_t count) : numbers_(count, unnumbered) {}

  std::uint32_t operator()(std::uint32_t old) {
    if (numbers_[old] == unnumbered) {
      numbers_[old] = static_cast<std::uint32_t>(used_.size());
      used_.push_back(old);
    }
    return numbers_[old];
  }

  // The old numbers, in their new order. It then starts afresh.
  std::vector<std::uint32_t> finish() {
    for (const std::uint32_t old : used_) numbers_[old] = unnumbered;
    return std::exchange(used_, {});
  }

 private:
  std::vector<std::uint32_t> numbers_;
  std::vector<std::uint32_t> used_;
};

template <typename NewGroup>
Zone regrouped(Zone zone, const Zoning& zoning, NewGroup&& new_group) {
  const std::uint32_t count = zoning.zones_per_group;
  return zone == outside ? outside : new_group(zone / count) * count + zone % count;
}

// Drops the boundaries that no wanted group has, and those that another home gives too.
void sift(Batch& batch, const Zoning& zoning, std::uint64_t home,
          const std::function<bool(const GroupRef&)>& is_wanted) {
  std::vector<bool> wants(batch.groups.size());
  for (std::size_t i = 0; i < wants.size(); ++i) wants[i] = is_wanted(batch.groups[i]);
  const auto is_taken = [&](const StoredBorder& boundary) {
    for (const Zone zone : {boundary.left, boundary.right}) {
      const std::uint32_t group = zone / zoning.zones_per_group;
      if (zone != outside && wants[group]) return batch.groups[group].home == home;
    }
    return false;
  };
  if (std::ranges::all_of(batch.boundaries, is_taken)) return;
  Batch kept;
  Renumbering groups(batch.groups.size());
  Renumbering sources(std::max<std::size_t>(batch.sources.size(), 1));
  auto points = batch.points.begin();
  for (const StoredBorder& boundary : batch.boundaries) {
    points += boundary.size;
    if (!is_taken(boundary)) continue;
    kept.points.insert(kept.points.end(), points - boundary.size, points);
    kept.boundaries.push_back({regrouped(boundary.left, zoning, groups),
                               regrouped(boundary.right, zoning, groups), boundary.size,
                               sources(boundary.source)});
  }
  for (const std::uint32_t old : groups.finish()) kept.groups.push_back(batch.groups[old]);
  for (const std::uint32_t old : sources.finish()) {
    if (zoning.keeps_sources) kept.sources.push_back(batch.sources[old]);
  }
  batch = std::move(kept);
}

std::vector<Route> routes_to(const FileReader& routes, std::uint64_t home) {
  return Unpacker(routes.read(read_table_item<Extent>(routes, home))).take_list<Route>();
}

auto source_key(const StoredSource& source) { return std::pair(source.feature, source.number); }

// Numbers groups and sources as a whole run orders them, since the repair breaks ties by that.
void merge_batches(std::vector<Batch>& batches, const Zoning& zoning, Gathered& all) {
  std::vector<StoredSource> sources;
  for (const Batch& batch : batches) {
    all.groups.insert(all.groups.end(), batch.groups.begin(), batch.groups.end());
    sources.insert(sources.end(), batch.sources.begin(), batch.sources.end());
  }
  sort_unique(all.groups);
  zoning.check(all.groups.size());
  std::ranges::sort(sources, {}, source_key);
  for (const StoredSource& source : sources) all.sources.push_back(source.segment);

  for (Batch& batch : batches) {
    std::vector<std::uint32_t> group_numbers;
    for (const GroupRef& group : batch.groups) {
      const auto found = std::ranges::lower_bound(all.groups, group);
      group_numbers.push_back(static_cast<std::uint32_t>(found - all.groups.begin()));
    }
    std::vector<InputId> source_numbers;
    for (const StoredSource& source : batch.sources) {
      const auto found = std::ranges::lower_bound(sources, source_key(source), {}, source_key);
      source_numbers.push_back(static_cast<InputId>(found - sources.begin()));
    }
    const auto number_of = [&](std::uint32_t group) { return group_numbers[group]; };
    std::span<const Point> points = batch.points;
    for (const StoredBorder& boundary : batch.boundaries) {
      all.boundaries.add(points.first(boundary.size), regrouped(boundary.left, zoning, number_of),
                         regrouped(boundary.right, zoning, number_of),
                         zoning.keeps_sources ? source_numbers[boundary.source] : 0);
      points = points.subspan(boundary.size);
    }
    batch = {};
  }
}

}  // namespace

void Zoning::check(std::size_t group_count) const {
  if (group_count >= outside / zones_per_group) {
    throw UsageError("there would be over four billion areas in a tile; give fewer breaks");
  }
}

void BoundaryWriter::add_boundaries(const coverage::Boundaries& boundaries,
                                    std::span<const GroupRef> groups, const Loaded& loaded) {
  std::map<std::uint64_t, std::vector<const coverage::Boundary*>> by_home;
  std::vector<std::vector<const coverage::Boundary*>*> list_of;
  for (const GroupRef& group : groups) list_of.push_back(&by_home[group.home]);
  const auto list_for = [&](Zone zone) {
    return zone == outside ? nullptr : list_of[zone / zoning_.zones_per_group];
  };
  for (const coverage::Boundary& boundary : boundaries.list()) {
    auto* const left = list_for(boundary.left);
    auto* const right = list_for(boundary.right);
    if (left != nullptr) left->push_back(&boundary);
    if (right != nullptr && right != left) right->push_back(&boundary);
  }

  const FeatureSet& features = loaded.sites.features;
  Renumbering group_numbers(groups.size());
  Renumbering source_numbers(loaded.inputs.size());
  for (const auto& [home, list] : by_home) {
    if (list.empty()) continue;
    Batch batch;
    batch.boundaries.reserve(list.size());
    for (const coverage::Boundary* boundary : list) {
      batch.boundaries.push_back({regrouped(boundary->left, zoning_, group_numbers),
                                  regrouped(boundary->right, zoning_, group_numbers),
                                  boundary->size,
                                  zoning_.keeps_sources ? source_numbers(boundary->source) : 0});
      batch.points.insert(batch.points.end(), boundary->line().begin(), boundary->line().end());
    }
    for (const std::uint32_t old : group_numbers.finish()) batch.groups.push_back(groups[old]);
    for (const InputId input : source_numbers.finish()) {
      const std::uint32_t segment = loaded.segment_of[input];
      const std::uint32_t feature = features.feature_of(segment);
      batch.sources.push_back({loaded.ids[feature],
                               segment - features.parts_of(feature).front().begin,
                               loaded.inputs[input]});
    }
    batch.pack(sections_[home].batches);
  }
}

void BoundaryWriter::add_group(const GroupRef& group, Record record) {
  std::string& bytes = sections_[group.home].records;
  put(bytes, group);
  put_text(bytes, record);
}

void BoundaryWriter::write(const Tiling& tiling, std::size_t tile) const {
  FileWriter file(tiling.path(boundaries_stage, tile), tiling.is_shared());
  std::vector<Route> routes;
  for (const auto& [home, section] : sections_) {
    std::string records;
    put_text(records, section.records);
    Extent extent = file.write(records);
    extent.size += file.write(section.batches).size;
    routes.push_back({home, extent});
  }
  write_table(file, routes);
  file.commit();
}

void write_routes(const Tiling& tiling) {
  std::vector<std::vector<Route>> by_home(tiling.layout().tiles().size());
  for (std::size_t tile = 0; tile < by_home.size(); ++tile) {
    for (const Route& route : read_table<Route>(FileReader(tiling.path(boundaries_stage, tile)))) {
      by_home.at(route.place).push_back({tile, route.extent});
    }
  }
  FileWriter file(tiling.path("routes"), tiling.is_shared());
  std::vector<Extent> extents;
  for (const std::vector<Route>& routes : by_home) {
    std::string bytes;
    put_list(bytes, routes);
    extents.push_back(file.write(bytes));
  }
  write_table(file, extents);
  file.commit();
}

Gathered gather_boundaries(const Tiling& tiling, const Zoning& zoning,
                           std::span<const std::uint64_t> homes,
                           const std::function<bool(const GroupRef&)>& is_wanted) {
  const FileReader routes(tiling.path("routes"));
  Gathered all;
  std::vector<std::pair<GroupRef, std::string>> records;
  std::vector<Batch> batches;
  for (const std::uint64_t home : homes) {
    tiling.check_cancelled();
    for (const Route& route : routes_to(routes, home)) {
      const std::string bytes =
          FileReader(tiling.path(boundaries_stage, route.place)).read(route.extent);
      Unpacker section(bytes);
      for (Unpacker listed(section.take_text()); !listed.is_done();) {
        const auto group = listed.take<GroupRef>();
        const Record record = listed.take_text();
        if (!is_wanted(group)) continue;
        all.groups.push_back(group);
        records.emplace_back(group, record);
      }
      while (!section.is_done()) {
        sift(batches.emplace_back(Batch::unpack(section)), zoning, home, is_wanted);
        if (batches.back().boundaries.empty()) batches.pop_back();
      }
    }
  }
  merge_batches(batches, zoning, all);

  all.is_wanted.resize(all.groups.size());
  all.records.resize(all.groups.size());
  all.is_closed.resize(all.groups.size() * zoning.zones_per_group);
  for (auto& [group, record] : records) {
    const auto number =
        static_cast<std::size_t>(std::ranges::lower_bound(all.groups, group) - all.groups.begin());
    all.is_wanted[number] = true;
    all.records[number] = std::move(record);
    for (std::size_t zone = 0; zone < zoning.zones_per_group; ++zone) {
      all.is_closed[number * zoning.zones_per_group + zone] = true;
    }
  }
  return all;
}

}  // namespace svd::detail::tiles
