#include "svd/coverage.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "base/progress.hpp"
#include "shapes/public_support.hpp"

namespace svd {
namespace {

// Calls `draw` with the coverage, its labelling and its options. Returns the distinct labels, whose
// ranks stand for them there.
template <typename Draw>
std::vector<std::uint32_t> with_coverage(std::span<const Shape> features,
                                         const CellOptions& options, detail::CellLabels sides,
                                         const Draw& draw) {
  std::vector<std::uint32_t> groups = options.labels;
  if (groups.empty()) {
    groups.resize(features.size());
    std::iota(groups.begin(), groups.end(), 0);
  }
  if (groups.size() != features.size()) throw UsageError("labels must have one for each feature");
  std::vector<std::uint32_t> labels = groups;
  std::ranges::sort(labels);
  labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
  for (std::uint32_t& group : groups)
    group = static_cast<std::uint32_t>(std::ranges::lower_bound(labels, group) - labels.begin());

  const detail::SegmentSet set = detail::checked_segments(features, options.tolerance);
  auto limits =
      detail::checked_limits(options.max_distance, options.tolerance, options.clip, set.bounds());
  if (set.has_arcs()) limits.leave_room_for_chords();
  limits.options.breaks = detail::checked_breaks(options.breaks);
  limits.options.progress = detail::part_of(options.progress, 0.5, 1);
  detail::run_with_threads(options.threads, [&] {
    const Diagram diagram(set.segments(), {.progress = detail::part_of(options.progress, 0, 0.5)});
    draw(detail::Coverage(diagram, detail::polygon_inputs(set)), sides.of_all(set, groups),
         limits.options);
  });
  return labels;
}

}  // namespace

std::vector<Cell> voronoi_cells(std::span<const Shape> features, const CellOptions& options) {
  const detail::CellLabels sides{options.has_sides};
  std::vector<detail::Area> areas;
  const auto labels = with_coverage(
      features, options, sides,
      [&](const auto& coverage, const auto&... asked) { areas = coverage.areas(asked...); });
  std::vector<Cell> cells;
  for (auto& [label, band, polygons, within, in_plane] : areas) {
    cells.push_back(
        {labels[label / sides.per_group()], band, sides.side_of(label), std::move(polygons)});
  }
  return cells;
}

std::vector<SharedBoundary> voronoi_edges(std::span<const Shape> features,
                                          const CellOptions& options) {
  std::vector<SharedBoundary> edges;
  const auto labels =
      with_coverage(features, options, {}, [&](const auto& coverage, const auto&... asked) {
        edges = coverage.shared_boundaries(asked...);
      });
  for (SharedBoundary& edge : edges) {
    edge.left = labels[edge.left];
    edge.right = labels[edge.right];
  }
  return edges;
}

}  // namespace svd
