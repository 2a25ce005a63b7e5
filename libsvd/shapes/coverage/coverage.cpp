// A coverage takes three steps: draw the boundaries, clip them, and repair them into polygons.
#include "shapes/coverage/coverage.hpp"

#include <algorithm>
#include <utility>

#include "base/box.hpp"
#include "base/progress.hpp"
#include "base/vector2.hpp"
#include "shapes/boundaries/coverage_repair.hpp"
#include "shapes/boundaries/region.hpp"
#include "shapes/coverage/cost_slopes.hpp"
#include "shapes/coverage/coverage_steps.hpp"
#include "shapes/coverage/hole_filling.hpp"
#include "shapes/coverage/shared_boundaries.hpp"
#include "shapes/coverage/strips.hpp"
#include "shapes/coverage/surface.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {
namespace {

bool has_no_area(const coverage::SiteFaces& site_faces, const CoverageOptions& options) {
  return site_faces.bounds().is_empty() || !(options.max_distance > 0) ||
         (options.region != nullptr && options.region->is_empty());
}

void check_zone_count(const Labelling& labelling, const coverage::DistanceBands& bands) {
  const Label most = coverage::outside / bands.count() - 1;
  for (std::size_t rank = 0; rank < labelling.inputs().size(); ++rank) {
    for (const Stretch& stretch : labelling.stretches(rank)) {
      for (const Label label : {stretch.left, stretch.right}) {
        if (label != no_label && label > most) {
          throw UsageError("there would be over four billion areas; give fewer breaks");
        }
      }
    }
  }
}

coverage::Boundaries clipped_boundaries(const coverage::SiteFaces& site_faces,
                                        const Labelling& labelling,
                                        const coverage::DistanceBands& bands,
                                        const CoverageOptions& options, coverage::Joining joining) {
  coverage::Boundaries boundaries =
      unclipped_boundaries(site_faces, labelling, bands, options, joining);
  tell_progress(options.progress, 0.6);
  clip_boundaries(boundaries, site_faces.bounds(), options.region);
  tell_progress(options.progress, 0.7);
  return boundaries;
}

// All that is needed of the diagram to make areas.
struct AreaDraft {
  coverage::Boundaries boundaries{};
  std::uint32_t band_count = 0;  // 0 if there is no area.
};

AreaDraft draft_areas(const coverage::SiteFaces& site_faces, const Labelling& labelling,
                      const CoverageOptions& options) {
  if (has_no_area(site_faces, options)) return {};
  const coverage::DistanceBands bands = bands_for(site_faces.bounds(), options, options.breaks);
  return {clipped_boundaries(site_faces, labelling, bands, options, coverage::Joining::by_zones),
          bands.count()};
}

std::vector<Area> areas_in(AreaDraft draft, const CoverageOptions& options) {
  if (draft.band_count == 0) return {};
  std::vector<Area> areas = finished_areas(draft.boundaries, options);
  for (Area& area : areas) {
    area.band = area.label % draft.band_count;
    area.label /= draft.band_count;
  }
  tell_progress(options.progress, 1);
  return areas;
}

}  // namespace

coverage::DistanceBands bands_for(const Box& bounds, const CoverageOptions& options,
                                  std::vector<double> breaks) {
  double limit = options.max_distance;
  if (options.surface != nullptr) {
    Box box = bounds;
    include(box, options.region != nullptr ? options.region->bounds() : box_around(frame_ring()));
    limit = std::min(limit, 1.1 * std::min(options.horizon, options.surface->span_of(box)));
  } else if (options.region != nullptr) {
    // No point in the region is half as far as this from any site, so nothing is lost beyond it.
    Box box = bounds;
    include(box, options.region->bounds());
    limit = std::min(limit, 2 * distance(box.min, box.max));
  } else if (limit > max_coordinate) {
    throw UsageError("cells need a greatest distance of at most 1e50, or an area to fill");
  }
  std::erase_if(breaks, [&](double level) { return level >= limit; });
  breaks.push_back(limit);
  return {std::move(breaks), limit < options.max_distance, options.tolerance, options.surface};
}

coverage::Boundaries unclipped_boundaries(const coverage::SiteFaces& site_faces,
                                          const Labelling& labelling,
                                          const coverage::DistanceBands& bands,
                                          const CoverageOptions& options,
                                          coverage::Joining joining) {
  check_zone_count(labelling, bands);
  // Slopes need the sources, and the filling of holes sums lengths edge by edge.
  const bool needs_edges = options.slopes != nullptr || options.hole_area > 0;
  coverage::Boundaries boundaries = coverage::draw_boundaries(
      site_faces, labelling, bands, nullptr, needs_edges ? coverage::Joining::none : joining);
  if (options.slopes != nullptr) split_by_cost(boundaries, *options.slopes, options.tolerance);
  if (options.hole_area > 0) {
    fill_holes(boundaries, options.hole_area, options.label_bands * bands.count(), options.surface);
  }
  if (needs_edges && joining == coverage::Joining::by_zones) {
    boundaries.add_joined(std::exchange(boundaries, {}));
  }
  return boundaries;
}

void clip_boundaries(coverage::Boundaries& boundaries, const Box& bounds, const Region* region,
                     const std::vector<bool>& is_closed) {
  if (region != nullptr) region->clip(boundaries, is_closed);
  boundaries.coarsen_near_zero(
      std::max({-bounds.min.x, -bounds.min.y, bounds.max.x, bounds.max.y}));
}

std::vector<Area> finished_areas(coverage::Boundaries& boundaries, const CoverageOptions& options) {
  const bool keeps_plane = options.to_output && options.keeps_plane;
  std::vector<coverage::ZoneArea> in_plane;
  if (keeps_plane) in_plane = coverage::repair(boundaries);
  if (options.to_output) options.to_output(boundaries);
  std::vector<Area> areas;
  for (coverage::ZoneArea& area : coverage::repair(boundaries)) {
    areas.push_back({.label = area.zone, .polygons = std::move(area.polygons)});
    if (!keeps_plane) continue;
    const auto own = std::ranges::equal_range(in_plane, area.zone, {}, &coverage::ZoneArea::zone);
    areas.back().in_plane = own.empty() ? MultiPolygon() : std::move(own.front().polygons);
  }
  return areas;
}

Coverage::Coverage(const Diagram& diagram, std::span<const PolygonInputs> polygons)
    : site_faces_(std::make_unique<coverage::SiteFaces>(diagram, polygons)) {}

Coverage::Coverage(Coverage&& other) noexcept = default;
Coverage& Coverage::operator=(Coverage&& other) noexcept = default;
Coverage::~Coverage() = default;

std::vector<Area> Coverage::areas(const Labelling& labelling,
                                  const CoverageOptions& options) const {
  return areas_in(draft_areas(*site_faces_, labelling, options), options);
}

std::vector<Area> areas_of(Diagram diagram, std::span<const PolygonInputs> polygons,
                           Labelling labelling, const CoverageOptions& options) {
  AreaDraft draft = [&] {
    const Diagram own = std::move(diagram);
    return draft_areas({own, polygons}, std::exchange(labelling, {}), options);
  }();
  return areas_in(std::move(draft), options);
}

std::vector<SharedBoundary> Coverage::shared_boundaries(const Labelling& labelling,
                                                        const CoverageOptions& options) const {
  if (has_no_area(*site_faces_, options)) return {};
  const coverage::DistanceBands bands = bands_for(site_faces_->bounds(), options, {});
  coverage::Boundaries boundaries =
      clipped_boundaries(*site_faces_, labelling, bands, options, coverage::Joining::none);
  coverage::repair(boundaries);
  tell_progress(options.progress, 0.9);
  const Diagram& diagram = site_faces_->diagram();
  return coverage::join_shared_boundaries(
      boundaries, [&](InputId input) { return diagram.input(input); }, options.surface);
}

std::vector<SharedBoundary> Coverage::edges(const Labelling& labelling,
                                            const CoverageOptions& options) const {
  if (has_no_area(*site_faces_, options)) return {};
  return coverage::draw_all_edges(*site_faces_, labelling,
                                  bands_for(site_faces_->bounds(), options, {}), options.region);
}

}  // namespace svd::detail
