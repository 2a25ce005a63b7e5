// Ground goes through three steps: draw the borders, clip them, and mend them into polygons.
#include "shapes/ground.hpp"

#include <algorithm>
#include <cmath>

#include "diagram/plane.hpp"
#include "shapes/cover/frontiers.hpp"
#include "shapes/cover/mending.hpp"
#include "shapes/cover/strips.hpp"
#include "shapes/ground_steps.hpp"
#include "shapes/region.hpp"

namespace svd::detail {
namespace {

bool has_no_ground(const cover::Territories& territories, const GroundOptions& options) {
  return territories.bounds().is_empty() || !(options.max_distance > 0) ||
         (options.region != nullptr && options.region->is_empty());
}

void check_zone_count(const Claims& claims, const cover::Levels& levels) {
  const Label most = cover::outside / levels.count() - 1;
  for (std::size_t rank = 0; rank < claims.inputs().size(); ++rank) {
    for (const Stretch& stretch : claims.stretches(rank)) {
      for (const Label label : {stretch.left, stretch.right}) {
        if (label != no_label && label > most) {
          throw UsageError("there would be over four billion areas; give fewer breaks");
        }
      }
    }
  }
}

void tell_progress(const GroundOptions& options, double done) {
  if (options.progress && !options.progress(done)) throw Cancelled();
}

cover::Borders clipped_borders(const cover::Territories& territories, const Claims& claims,
                               const cover::Levels& levels, const GroundOptions& options) {
  check_zone_count(claims, levels);
  cover::Borders borders = cover::draw_borders(territories, claims, levels);
  tell_progress(options, 0.6);
  clip_borders(borders, territories.bounds(), options.region);
  tell_progress(options, 0.7);
  return borders;
}

}  // namespace

cover::Levels levels_for(const Box& bounds, const GroundOptions& options,
                         std::vector<double> breaks) {
  double limit = options.max_distance;
  if (options.region != nullptr) {
    // No place in the region is half as far as this from any site, so nothing is lost beyond it.
    Box box = bounds;
    box.include(options.region->bounds().min);
    box.include(options.region->bounds().max);
    limit = std::min(limit, 2 * distance(box.min, box.max));
  } else if (limit > max_coordinate) {
    throw UsageError("cells need a greatest distance of at most 1e50, or an area to fill");
  }
  std::erase_if(breaks, [&](double level) { return level >= limit; });
  breaks.push_back(limit);
  return {std::move(breaks), limit < options.max_distance, options.tolerance};
}

void clip_borders(cover::Borders& borders, const Box& bounds, const Region* region,
                  const std::vector<bool>& is_closed) {
  if (region != nullptr) region->clip(borders, is_closed);
  borders.coarsen_near_zero(std::max({-bounds.min.x, -bounds.min.y, bounds.max.x, bounds.max.y}));
}

Ground::Ground(const Diagram& diagram, std::span<const PolygonInputs> polygons)
    : territories_(std::make_unique<cover::Territories>(diagram, polygons)) {}

Ground::Ground(Ground&& other) noexcept = default;
Ground& Ground::operator=(Ground&& other) noexcept = default;
Ground::~Ground() = default;

std::vector<Area> Ground::areas(const Claims& claims, const GroundOptions& options) const {
  if (has_no_ground(*territories_, options)) return {};
  const cover::Levels levels = levels_for(territories_->bounds(), options, options.breaks);
  cover::Borders borders = clipped_borders(*territories_, claims, levels, options);
  std::vector<Area> areas;
  for (cover::ZoneArea& area : cover::mend(borders)) {
    areas.push_back(
        {area.zone / levels.count(), area.zone % levels.count(), std::move(area.polygons)});
  }
  tell_progress(options, 1);
  return areas;
}

std::vector<Frontier> Ground::frontiers(const Claims& claims, const GroundOptions& options) const {
  if (has_no_ground(*territories_, options)) return {};
  const cover::Levels levels = levels_for(territories_->bounds(), options, {});
  cover::Borders borders = clipped_borders(*territories_, claims, levels, options);
  cover::mend(borders);
  tell_progress(options, 0.9);
  const Diagram& diagram = territories_->diagram();
  return cover::join_frontiers(borders, [&](InputId input) { return diagram.input(input); });
}

std::vector<Frontier> Ground::edges(const Claims& claims, const GroundOptions& options) const {
  if (has_no_ground(*territories_, options)) return {};
  return cover::draw_all_edges(*territories_, claims,
                               levels_for(territories_->bounds(), options, {}), options.region);
}

}  // namespace svd::detail
