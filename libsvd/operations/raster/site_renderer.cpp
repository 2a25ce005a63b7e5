#include "operations/raster/site_renderer.hpp"

#include "base/cancel.hpp"
#include "base/message.hpp"
#include "base/parallel.hpp"
#include "base/progress.hpp"
#include "job/job.hpp"
#include "raster/gl_device.hpp"
#include "raster/painter.hpp"
#include "raster/tile.hpp"

namespace svd::detail {
namespace {

// The share of a distance by which the plane's answer may be off and still be kept.
constexpr double allowed_share = 1e-5;

Renderer make_renderer(RasterSites sites, bool is_exact, const DiagramBuilder& builder,
                       const Progress& progress) {
  try {
    return Renderer(std::move(sites),
                    {.method = is_exact ? RasterMethod::exact : RasterMethod::automatic,
                     .threads = builder.options().threads,
                     .progress = progress,
                     .max_crossings = builder.options().max_crossings});
  } catch (const TooManyCrossings&) {
    throw builder.crossing_limit_error();
  }
}

}  // namespace

// Over the whole globe, the plane's scale varies too much for OpenGL's floats.
SiteRenderer::SiteRenderer(const Sites& sites, RasterSites drawn, const RasterOptions& options,
                           const DiagramBuilder& builder, const Progress& progress)
    : sites_(sites),
      bounds_(sites.features.bounds()),
      renderer_(make_renderer(std::move(drawn), options.is_exact || sites.projection.is_global(),
                              builder, progress)),
      has_inside_out_polygon_(std::ranges::any_of(sites.features.parts(), &Part::is_inside_out)) {
  if (!sites.projection.reprojects()) return;
  finder_.emplace(sites.features, [&sites](Point a, Point b) {
    return sites.projection.length_of({a, b});
  });
  geodesic_finder_.emplace(sites.features, sites.projection);
}

void SiteRenderer::measure(Point center, std::uint32_t& feature, double& metres,
                           double max_distance) const {
  const Ellipsoid& ellipsoid = geodesic_finder_->ellipsoid();
  const double in_plane = metres;
  if (feature != no_feature) metres *= ellipsoid.map().scale_at(center);
  const bool is_in_doubt =
      has_inside_out_polygon_ ||
      (feature != no_feature && ellipsoid.plane_error(center, in_plane) > allowed_share * metres);
  if (is_in_doubt && raster::is_in_plane(center)) {
    const Shape query{.points = {center}};
    const MatchRules rules{.limits = {.count = 1}};
    const Match match =
        geodesic_finder_->matches(query, rules, finder_->matches(query, rules)).at(0);
    // As raster_sites_of numbers them.
    const bool is_apart =
        match.segment && !sites_.features.part_of(*match.segment).is_ring() &&
        std::ranges::any_of(sites_.features.parts_of(match.feature), &Part::is_ring);
    feature = match.feature + (is_apart ? static_cast<std::uint32_t>(sites_.features.size()) : 0);
    metres = match.distance;
  }
  if (metres <= max_distance) return;
  feature = no_feature;
  metres = infinity;
}

Raster SiteRenderer::draw(RasterWindow window, const Progress& progress) {
  if (!finder_) return renderer_.draw(window, progress);
  const double max_distance = window.max_distance;
  window.max_distance = plane_reach(sites_.projection, bounds_, max_distance);
  Raster drawn = renderer_.draw(window, part_of(progress, 0, 0.5));
  const PixelRange whole = raster::range_of(window);
  const std::vector<PixelRange> ranges = raster::tiles_of(whole);
  raster::Tile tile;
  for (const PixelRange& range : ranges) {
    const double done =
        static_cast<double>(&range - ranges.data()) / static_cast<double>(ranges.size());
    tell_progress(progress, 0.5 + done / 2);
    raster::place_tile(window, range, tile);
    run_tasks(static_cast<std::size_t>(range.height), 0, [&](std::size_t row) {
      check_cancel();
      std::size_t pixel = (static_cast<std::size_t>(range.row - whole.row) + row) *
                              static_cast<std::size_t>(whole.width) +
                          static_cast<std::size_t>(range.column - whole.column);
      for (int column = 0; column < range.width; ++column, ++pixel) {
        measure(tile.centre(column, static_cast<int>(row)), drawn.features[pixel],
                drawn.distances[pixel], max_distance);
      }
    });
  }
  return drawn;
}

Picture SiteRenderer::paint(const RasterWindow& window, const Progress& progress) {
  if (!finder_) return renderer_.paint(window, progress);
  const Raster drawn = draw(window, progress);
  raster::Painter painter(raster_sites_of(sites_.features));
  painter.note_neighbours(drawn);
  painter.choose_colours();
  return painter.paint(drawn, pixel_metres(window, sites_.projection));
}

void SiteRenderer::note_device(Job& job) const {
  const std::string reason = renderer_.fallback_reason();
  if (!reason.empty() && reason != raster::built_without_opengl) {
    job.diagnostics().warn("OpenGL cannot be used (" + reason +
                           "), so the raster comes from the exact diagram, as with {exact}"_msg);
  }
  job.note("Drawn by: " + renderer_.device());
}

}  // namespace svd::detail
