#include "shapes/regions/region_coverage.hpp"

#include <atomic>
#include <map>
#include <tuple>

#include "base/parallel.hpp"
#include "base/progress.hpp"
#include "base/sorting.hpp"
#include "shapes/boundaries/coverage_repair.hpp"
#include "shapes/boundaries/region.hpp"
#include "shapes/coverage/cost_slopes.hpp"
#include "shapes/coverage/coverage_steps.hpp"
#include "shapes/coverage/site_faces.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {
namespace {

using coverage::Boundaries;
using coverage::outside;
using coverage::Zone;

// What one region is asked for, and what it draws.
struct RegionDraft {
  std::uint32_t region = 0;
  Labelling labelling{};
  std::vector<Slope> slopes{};

  Boundaries boundaries{};
  std::vector<RimPart> rim{};
  std::uint32_t bands = 1;

  // The piece of an input from `start` on gets the stretches that lie on it.
  void label(InputId local, const Segment& line, double start, std::span<const Stretch> stretches,
             const CostSlopes* costs) {
    const double end = start + distance(line.from, line.to);
    for (std::size_t i = 0; i < stretches.size(); ++i) {
      if (i + 1 < stretches.size() && stretches[i + 1].from <= start) continue;
      Stretch stretch = stretches[i];
      if (stretch.from > start && stretch.from >= end) break;
      stretch.from = std::max(0.0, stretch.from - start);
      if (costs != nullptr && stretch.left != no_label && stretch.left >= costs->first_label) {
        const Slope& whole = costs->slopes[stretch.left - costs->first_label];
        const Segment part{nearest_point(line, whole.line.from),
                           nearest_point(line, whole.line.to)};
        stretch.left = stretch.right = costs->first_label + static_cast<Label>(slopes.size());
        slopes.push_back({part, whole.cost_beside(part.from), whole.cost_beside(part.to),
                          whole.label, whole.scale});
      }
      labelling.add(local, stretch);
    }
  }

  template <typename Visit>
  void for_each_zone(const Visit& visit) {
    for (coverage::Boundary& boundary : boundaries.list()) {
      if (boundary.left != outside) visit(boundary.left);
      if (boundary.right != outside) visit(boundary.right);
    }
    for (RimPart& part : rim) visit(part.zone);
  }
};

// Closes the zones along the regions' sides. Where two regions share a side, each gets the points
// at which the other's zones change.
void join_rims(std::span<const RimPart> rim, Boundaries& boundaries) {
  struct Change {
    Segment side;
    Point point;
    Zone zone = 0;
    int times = 0;
  };
  std::vector<Change> changes;
  for (const RimPart& part : rim) {
    const auto [from, to] = std::minmax(part.side.from, part.side.to, is_before);
    changes.push_back({{from, to}, part.part.from, part.zone, part.times});
    changes.push_back({{from, to}, part.part.to, part.zone, -part.times});
  }
  std::ranges::sort(changes, [](const Change& a, const Change& b) {
    if (a.side.from != b.side.from) return is_before(a.side.from, b.side.from);
    if (a.side.to != b.side.to) return is_before(a.side.to, b.side.to);
    return coverage::is_sooner(a.point, b.point, a.side);
  });
  std::map<Zone, int> windings;  // They are all 0 again at the end of each side.
  std::vector<Zone> left;
  std::vector<Zone> right;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    if ((windings[changes[i].zone] += changes[i].times) == 0) windings.erase(changes[i].zone);
    if (windings.empty() || changes[i].point == changes[i + 1].point) continue;
    left.clear();
    right.clear();
    for (const auto& [zone, times] : windings)
      std::fill_n(std::back_inserter(times > 0 ? left : right), std::abs(times), zone);
    left.resize(std::max(left.size(), right.size()), outside);
    right.resize(left.size(), outside);
    for (std::size_t k = 0; k < left.size(); ++k)
      boundaries.add(changes[i].point, changes[i + 1].point, left[k], right[k], coverage::no_input);
  }
}

}  // namespace

struct RegionCoverage::Local {
  std::vector<Segment> lines;
  std::vector<InputId> inputs;  // That each line is a piece of.
  std::vector<PolygonInputs> polygons;

  // Set if it has any lines.
  std::optional<Region> region;
  std::unique_ptr<Diagram> diagram;
  std::unique_ptr<coverage::SiteFaces> faces;
};

RegionCoverage::RegionCoverage(Partition partition, std::span<const Segment> lines,
                               const DiagramMaker& make_diagram, const Progress& progress)
    : partition_(std::move(partition)), locals_(partition_.size()) {
  for (InputId input = 0; input < lines.size(); ++input) add_line(input, lines[input]);
  build(make_diagram, progress);
}

RegionCoverage::RegionCoverage(Partition partition, const SegmentSet& features,
                               const DiagramMaker& make_diagram, const Progress& progress)
    : partition_(std::move(partition)), locals_(partition_.size()) {
  for (std::size_t feature = 0; feature < features.size(); ++feature) {
    const Shape shape = features.has_polygons() ? features.shape(feature) : Shape();
    auto polygon = shape.polygons.begin();
    for (const Part& part : features.parts_of(feature)) {
      if (part.kind == PartKind::shell) add_polygon(part.begin, *polygon++);
      if (part.is_ring()) continue;
      for (InputId input = part.begin; input < part.end; ++input)
        add_line(input, features.segments()[input]);
    }
  }
  build(make_diagram, progress);
}

RegionCoverage::~RegionCoverage() = default;

void RegionCoverage::add_piece(InputId input, std::uint32_t region, const Segment& line,
                               double start) {
  Local& local = locals_[region];
  if (partition_.clipped_area(region).empty()) return;
  pieces_.push_back({input, region, static_cast<InputId>(local.lines.size()), start});
  local.lines.push_back(line);
  local.inputs.push_back(input);
}

void RegionCoverage::add_line(InputId input, const Segment& line) {
  for (const auto& [region, piece] : partition_.pieces_of(line))
    add_piece(input, region, piece, distance(line.from, piece.from));
}

void RegionCoverage::add_polygon(InputId first_input, const Polygon& polygon) {
  for (const auto& [region, piece] : partition_.pieces_of(polygon)) {
    Local& local = locals_[region];
    const auto begin = static_cast<InputId>(local.lines.size());
    for (const Segment& side : sides_of(piece)) add_piece(first_input, region, side, 0);
    local.polygons.push_back({begin, static_cast<InputId>(local.lines.size())});
  }
}

void RegionCoverage::build(const DiagramMaker& make_diagram, const Progress& progress) {
  std::atomic<std::size_t> done = 0;
  run_tasks(locals_.size(), 0, [&](std::size_t region) {
    tell_progress(progress, static_cast<double>(done++) / static_cast<double>(locals_.size()));
    Local& local = locals_[region];
    if (local.lines.empty()) return;
    local.region.emplace(partition_.clipped_area(region));
    local.diagram = std::make_unique<Diagram>(make_diagram(local.lines));
    local.faces = std::make_unique<coverage::SiteFaces>(*local.diagram, local.polygons);
  });
  for (const Local& local : locals_) {
    if (!local.region) continue;
    const Box& box = local.region->bounds();
    include(bounds_, is_on_frame(box.max) ? local.faces->bounds() : box);
  }
}

std::vector<Area> RegionCoverage::areas(const Labelling& labelling,
                                        const CoverageOptions& options) const {
  std::vector<RegionDraft> drafts;
  std::map<std::uint32_t, std::size_t> draft_of;
  for (std::size_t rank = 0; rank < labelling.inputs().size(); ++rank) {
    for (const Piece& piece :
         std::ranges::equal_range(pieces_, labelling.inputs()[rank], {}, &Piece::input)) {
      const auto [entry, is_new] = draft_of.try_emplace(piece.region, drafts.size());
      if (is_new) drafts.push_back({piece.region});
      drafts[entry->second].label(piece.local, locals_[piece.region].lines[piece.local],
                                  piece.start, labelling.stretches(rank), options.slopes);
    }
  }
  if (drafts.empty() || !(options.max_distance > 0)) return {};

  std::atomic<std::size_t> done = 0;
  run_tasks(drafts.size(), 0, [&](std::size_t i) {
    RegionDraft& draft = drafts[i];
    const Local& local = locals_[draft.region];
    CoverageOptions own = options;
    own.region = &*local.region;
    own.progress = {};
    CostSlopes costs;
    if (options.slopes != nullptr) {
      costs = {options.slopes->rate, options.slopes->breaks, options.slopes->first_label,
               std::move(draft.slopes)};
      own.slopes = &costs;
    }
    const coverage::DistanceBands bands = bands_for(local.faces->bounds(), own, own.breaks);
    draft.bands = bands.count();
    draft.boundaries = unclipped_boundaries(*local.faces, draft.labelling, bands, own);
    local.region->clip(draft.boundaries, {}, &draft.rim);
    tell_progress(options.progress,
                  0.7 * static_cast<double>(++done) / static_cast<double>(drafts.size()));
  });

  using Key = std::tuple<Label, std::uint32_t, std::uint32_t>;
  const auto key_of = [&](const RegionDraft& draft, Zone zone) {
    return Key(zone / draft.bands, partition_.within(draft.region), zone % draft.bands);
  };
  std::vector<Key> keys;
  for (RegionDraft& draft : drafts) {
    std::vector<Zone> zones;
    draft.for_each_zone([&](Zone zone) { zones.push_back(zone); });
    sort_unique(zones);
    for (const Zone zone : zones) keys.push_back(key_of(draft, zone));
  }
  sort_unique(keys);
  Boundaries boundaries;
  std::vector<RimPart> rim;
  for (RegionDraft& draft : drafts) {
    draft.for_each_zone([&](Zone& zone) {
      zone = static_cast<Zone>(std::ranges::lower_bound(keys, key_of(draft, zone)) - keys.begin());
    });
    boundaries.absorb(std::move(draft.boundaries));
    rim.insert(rim.end(), draft.rim.begin(), draft.rim.end());
  }
  join_rims(rim, boundaries);
  clip_boundaries(boundaries, bounds_, nullptr);

  std::vector<Area> areas = finished_areas(boundaries, options);
  for (Area& area : areas) std::tie(area.label, area.within, area.band) = keys[area.label];
  tell_progress(options.progress, 1);
  return areas;
}

std::optional<Nearest> RegionCoverage::nearest(Point point) const {
  std::optional<Nearest> best;
  for (const std::uint32_t region : partition_.regions_at(point)) {
    const Local& local = locals_[region];
    if (!local.diagram) continue;
    Nearest found = local.diagram->nearest(point).value();
    found.input = local.inputs[found.input];
    if (!best || found.distance < best->distance) best = found;
  }
  return best;
}

}  // namespace svd::detail
