#include "tiles/raster_work.hpp"

#include <algorithm>

#include "operations/raster/site_renderer.hpp"
#include "raster/segment_index.hpp"
#include "raster/tile.hpp"

namespace svd::detail::tiles {
namespace {

const std::string pixels_stage = "pixels";

// The boxes of the pixels' centres, a few pixels to a box.
std::vector<Box> patches_of(const RasterWindow& window, const PixelRange& range) {
  constexpr int side = 8;
  raster::Tile tile;
  raster::place_tile(window, range, tile);
  std::vector<Box> patches;
  for (int top = 0; top < range.height; top += side) {
    for (int left = 0; left < range.width; left += side) {
      Box patch;
      for (int row = top; row < std::min(top + side, range.height); ++row) {
        for (int column = left; column < std::min(left + side, range.width); ++column) {
          const Point centre = tile.centre(column, row);
          if (raster::is_in_plane(centre)) patch.include(centre);
        }
      }
      if (!patch.is_empty()) patches.push_back(patch);
    }
  }
  return patches;
}

RasterSites sites_in_use(const Loaded& loaded) {
  RasterSites sites = raster_sites_of(loaded.sites.features);
  for (std::size_t i = 0; i < loaded.inputs.size(); ++i) {
    sites.features[i] = sites.features[loaded.segment_of[i]];
  }
  sites.features.resize(loaded.inputs.size());
  sites.segments = loaded.inputs;
  return sites;
}

// Any loaded segment bounds the distance from a patch to its nearest, so this needs no diagram.
void load_nearest(Halo& halo, std::vector<Box> patches, double max_distance) {
  const WorkingProjection projection = halo.loaded().sites.projection;
  while (true) {
    const RasterSites sites = sites_in_use(halo.loaded());
    const raster::SegmentIndex index(sites);
    std::vector<Reach> doubts;
    std::erase_if(patches, [&](const Box& patch) {
      const Point middle = (patch.min + patch.max) * 0.5;
      const double half = distance(patch.min, patch.max) / 2;
      const double found = sites.segments.empty()
                               ? infinity
                               : raster::distance_to(middle, sites.segments[index.nearest(middle)]);
      double nearest = found + half;
      if (projection.reprojects() && found < infinity) {
        const Point foot = nearest_point(sites.segments[index.nearest(middle)], middle);
        nearest =
            projection.geodesic_distance(middle, foot) + Ellipsoid(projection).radius_of(patch);
      }
      const Reach reach = Reach::disc(
          middle, {middle, plane_reach(projection, patch, std::min(nearest, max_distance)) + half});
      if (halo.is_proven(reach)) return true;
      doubts.push_back(reach);
      return false;
    });
    if (doubts.empty()) return;
    halo.widen(doubts, std::vector(sites.segments.size(), Mark::kept), {});
  }
}

}  // namespace

struct RasterWork::Drawn {
  Raster raster;
  std::vector<FeatureId> ids;
};

RasterWork::RasterWork(Tiling& tiling)
    : tiling_(tiling),
      options_(tiling.job().options<RasterOptions>()),
      device_(options_.is_exact ? nullptr : raster::GlDevice::shared()),
      window_(raster_window(options_, tiling.job().source(), tiling.projection(),
                            tiling.footprint(), tiling.layout().bounds())) {}

double RasterWork::distance_to_sites(Point point) const {
  if (!raster::is_in_plane(point)) return infinity;
  Halo halo(tiling_, {point, point});
  load_nearest(halo, {{point, point}}, infinity);
  double least = infinity;
  for (const Segment& input : halo.loaded().inputs) {
    least = std::min(least, raster::distance_to(point, input));
  }
  return least;
}

void RasterWork::share_out(const std::vector<PixelRange>& blocks, const Progress& progress) {
  if (tiling_.scheduler() == nullptr) return;
  FileWriter file(tiling_.path("blocks"), true);
  write_table(file, blocks);
  file.commit();
  tiling_.share();
  tiling_.run_stage(pixels_stage, blocks.size(), {}, progress);
  shared_blocks_ = blocks;
}

void RasterWork::run(std::size_t task) const {
  const Drawn drawn =
      draw_here(read_table_item<PixelRange>(FileReader(tiling_.path("blocks")), task));
  std::string bytes;
  put_list(bytes, drawn.raster.features);
  put_list(bytes, drawn.raster.distances);
  put_list(bytes, drawn.ids);
  write_file(tiling_.path(pixels_stage, task), bytes, true);
}

Raster RasterWork::draw(const PixelRange& block, FeatureSet& named) const {
  Drawn drawn;
  if (shared_blocks_.empty()) {
    drawn = draw_here(block);
  } else {
    const auto place_of = [](const PixelRange& range) {
      return std::pair(range.row, range.column);
    };
    const auto task = static_cast<std::size_t>(
        std::ranges::lower_bound(shared_blocks_, place_of(block), {}, place_of) -
        shared_blocks_.begin());
    const std::string bytes = FileReader(tiling_.path(pixels_stage, task)).read_all();
    Unpacker packed(bytes);
    drawn = {
        {block.width, block.height, packed.take_list<std::uint32_t>(), packed.take_list<double>()},
        packed.take_list<FeatureId>()};
  }
  named = {};
  for (const FeatureId& id : drawn.ids)
    named.add({id.fid, static_cast<std::uint32_t>(id.layer), {}, {}});
  return std::move(drawn.raster);
}

RasterWork::Drawn RasterWork::draw_here(const PixelRange& block) const {
  const std::size_t count =
      static_cast<std::size_t>(block.width) * static_cast<std::size_t>(block.height);
  Drawn drawn{
      {block.width, block.height, std::vector(count, no_feature), std::vector(count, infinity)},
      {}};
  draw_piece(block, block, drawn);
  return drawn;
}

bool RasterWork::is_too_large(const Box& box, const PixelRange& piece) const {
  constexpr int least_side = 32;  // Below it, starting a drawing costs more than its pixels.
  const Layout& layout = tiling_.layout();
  const double longer = std::max(box.width(), box.height());
  return (longer > layout.side() && std::max(piece.width, piece.height) > least_side) ||
         (longer > layout.block_side() && layout.segments_near(box) > most_tile_segments);
}

void RasterWork::draw_piece(const PixelRange& piece, const PixelRange& block, Drawn& drawn) const {
  tiling_.check_cancelled();
  std::vector<Box> patches = patches_of(window_, piece);
  if (patches.empty()) return;
  Box box;
  for (const Box& patch : patches) include(box, patch);
  if (is_too_large(box, piece)) {
    const bool is_wide = piece.width > piece.height;
    const auto size = is_wide ? &PixelRange::width : &PixelRange::height;
    PixelRange first = piece;
    PixelRange second = piece;
    first.*size /= 2;
    second.*size -= first.*size;
    (is_wide ? second.column : second.row) += first.*size;
    draw_piece(first, block, drawn);
    draw_piece(second, block, drawn);
    return;
  }
  Halo halo(tiling_, tiling_.layout().with_margin(box));
  load_nearest(halo, std::move(patches), window_.max_distance);
  const Loaded& loaded = halo.loaded();
  if (loaded.inputs.empty()) return;
  RasterWindow window = window_;
  window.part = piece;
  const Raster raster =
      SiteRenderer(loaded.sites, sites_in_use(loaded), options_, tiling_.job().builder(), {})
          .draw(window);

  std::vector<std::uint32_t> numbers(loaded.ids.size(), no_feature);
  const auto unsigned_of = [](int number) { return static_cast<std::size_t>(number); };
  for (std::size_t from = 0; from < raster.features.size(); ++from) {
    if (raster.features[from] == no_feature) continue;
    const std::size_t feature = raster.features[from] % numbers.size();  // See raster_sites_of.
    if (numbers[feature] == no_feature) {
      numbers[feature] = static_cast<std::uint32_t>(drawn.ids.size());
      drawn.ids.push_back(loaded.ids[feature]);
    }
    const std::size_t row = unsigned_of(piece.row - block.row) + from / unsigned_of(piece.width);
    const std::size_t column =
        unsigned_of(piece.column - block.column) + from % unsigned_of(piece.width);
    const std::size_t to = row * unsigned_of(block.width) + column;
    drawn.raster.features[to] = numbers[feature];
    drawn.raster.distances[to] = raster.distances[from];
  }
}

}  // namespace svd::detail::tiles
