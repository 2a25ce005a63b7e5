#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cstdint>
#include <mutex>
#include <numeric>
#include <unordered_map>
#include <vector>

#include "base/segment_intersection.hpp"
#include "raster/coarse_pass.hpp"
#include "raster/gl_device.hpp"
#include "raster/painter.hpp"
#include "raster/segment_index.hpp"
#include "raster/tile.hpp"
#include "svd/diagram.hpp"
#include "svd/raster.hpp"

namespace svd::detail::raster {
namespace {

// Gives each polygon its inside.
class Areas {
 public:
  // The arguments must outlive this. `sites` has a feature for each segment.
  Areas(const RasterSites& sites, const SegmentIndex& index) : sites_(sites), index_(index) {
    if (sites.areas.empty()) return;
    std::unordered_map<std::uint32_t, Box> boxes;
    for (const std::uint32_t feature : sites.areas) boxes[feature];
    for (std::size_t id = 0; id < sites.segments.size(); ++id) {
      if (const auto found = boxes.find(sites.features[id]); found != boxes.end()) {
        found->second.include(sites.segments[id].from);
        found->second.include(sites.segments[id].to);
      }
    }
    for (const auto& [feature, box] : boxes) {
      if (box.is_empty()) continue;
      features_.push_back(feature);
      boxes_.push_back(box);
    }
    tree_ = BoxTree(boxes_);
  }

  // `raster` holds the tile's distances to boundaries, as far as `max_distance`. Each is at most
  // `error` too large.
  void fill(const Tile& tile, double max_distance, double error, Raster& raster) const {
    if (tree_.is_empty()) return;
    tbb::parallel_for(0, tile.height, [&](int row) {
      // No boundary comes into this circle, so all of it is in one area.
      Circle clear{{}, 0};
      std::uint32_t area = no_feature;
      for (int column = 0; column < tile.width; ++column) {
        const std::size_t pixel = tile.offset(column, row);
        const Point centre = tile.centres[pixel];
        if (!is_in_plane(centre)) continue;
        if (distance(centre, clear.center) >= clear.radius) area = area_at(centre);
        clear = {centre, std::min(raster.distances[pixel], max_distance) - error};
        if (area == no_feature) continue;
        raster.features[pixel] = area;
        raster.distances[pixel] = 0;
      }
    });
  }

 private:
  // The lowest area that holds the point, or `no_feature`.
  [[nodiscard]] std::uint32_t area_at(Point point) const {
    std::uint32_t lowest = no_feature;
    tree_.search([&](const Box& box) { return box.contains(point); },
                 [&](std::uint32_t area) {
                   if (features_[area] < lowest && holds(area, point)) lowest = features_[area];
                 });
    return lowest;
  }

  // By the parity of the crossings of a ray to the right.
  [[nodiscard]] bool holds(std::size_t area, Point point) const {
    const double right = boxes_[area].max.x;
    bool is_inside = false;
    index_.search(
        [&](const Box& box) {
          return box.min.y <= point.y && point.y < box.max.y && point.x <= box.max.x &&
                 box.min.x <= right;
        },
        [&](std::uint32_t id) {
          if (sites_.features[id] == features_[area] && ray_crosses(point, sites_.segments[id]))
            is_inside = !is_inside;
        });
    return is_inside;
  }

  const RasterSites& sites_;
  const SegmentIndex& index_;
  std::vector<std::uint32_t> features_;
  std::vector<Box> boxes_;
  BoxTree tree_;
};

}  // namespace
}  // namespace svd::detail::raster

namespace svd {
namespace {

namespace raster = detail::raster;

// Checks the sites, and gives each segment a feature.
RasterSites completed_sites(RasterSites sites) {
  if (sites.segments.size() >= no_feature / 2) throw InputError("too many segments to draw");
  if (sites.features.empty()) {
    sites.features.resize(sites.segments.size());
    std::iota(sites.features.begin(), sites.features.end(), 0U);
  }
  if (sites.features.size() != sites.segments.size()) {
    throw UsageError("there must be one feature number for each segment");
  }
  for (std::size_t id = 0; id < sites.segments.size(); ++id) {
    const Segment& segment = sites.segments[id];
    if (!raster::is_in_plane(segment.from) || !raster::is_in_plane(segment.to)) {
      throw InputError("segment " + std::to_string(id) +
                       " has a coordinate that is not finite or is too large");
    }
    if (sites.features[id] == no_feature) {
      throw UsageError("the feature number of segment " + std::to_string(id) + " is too large");
    }
  }
  return sites;
}

void blank_raster(int width, int height, Raster& raster) {
  const std::size_t count = static_cast<std::size_t>(width) * static_cast<std::size_t>(height);
  raster.width = width;
  raster.height = height;
  raster.features.assign(count, no_feature);
  raster.distances.assign(count, std::numeric_limits<double>::infinity());
}

void paste_raster(const Raster& piece, int column, int row, Raster& whole) {
  for (std::ptrdiff_t line = 0; line < piece.height; ++line) {
    const std::ptrdiff_t from = line * piece.width;
    const std::ptrdiff_t to = (row + line) * whole.width + column;
    std::copy_n(piece.features.begin() + from, piece.width, whole.features.begin() + to);
    std::copy_n(piece.distances.begin() + from, piece.width, whole.distances.begin() + to);
  }
}

}  // namespace

class Renderer::State {
 public:
  State(RasterSites sites, const RendererOptions& options)
      : device_(options.method == RasterMethod::exact ? nullptr : raster::GlDevice::shared()),
        arena_(options.threads > 0 ? options.threads : tbb::task_arena::automatic),
        sites_(completed_sites(std::move(sites))),
        index_(arena_.execute([&] { return raster::SegmentIndex(sites_); })),
        areas_(sites_, index_) {
    try {
      if (device_) device_name_ = device_->name();
    } catch (const Error& error) {
      if (options.method == RasterMethod::opengl) throw;
      fallback_reason_ = error.what();
      device_.reset();
    }
    if (device_) return;
    diagram_ = std::make_unique<Diagram>(sites_.segments,
                                         DiagramOptions{.threads = options.threads,
                                                        .progress = options.progress,
                                                        .max_crossings = options.max_crossings});
  }

  Raster draw(const RasterWindow& window, const Progress& progress) {
    raster::check_window(window);
    const PixelRange range = raster::range_of(window);
    const std::vector<PixelRange> tiles = raster::tiles_of(range);
    const double diagonal = raster::pixel_diagonal(window).least;
    const std::scoped_lock lock(mutex_);
    Raster whole;
    if (tiles.size() > 1) blank_raster(range.width, range.height, whole);
    Raster& piece = tiles.size() > 1 ? piece_ : whole;
    double done = 0;
    for (const PixelRange& part : tiles) {
      if (progress && !progress(done++ / static_cast<double>(tiles.size()))) throw Cancelled();
      raster::place_tile(window, part, tile_);
      arena_.execute([&] { draw_tile(tile_, diagonal, window.max_distance, piece); });
      if (&piece != &whole)
        paste_raster(piece, part.column - range.column, part.row - range.row, whole);
    }
    return whole;
  }

  Picture paint(const RasterWindow& window, const Progress& progress) {
    const Raster drawn = draw(window, progress);
    const std::scoped_lock lock(mutex_);
    if (!painter_) painter_ = std::make_unique<raster::Painter>(sites_);
    painter_->note_neighbours(drawn);
    painter_->choose_colours();
    return painter_->paint(drawn, raster::pixel_diagonal(window).median);
  }

  [[nodiscard]] bool is_exact() const { return !device_; }
  [[nodiscard]] const std::string& device_name() const { return device_name_; }
  [[nodiscard]] const std::string& fallback_reason() const { return fallback_reason_; }

 private:
  void draw_tile(const raster::Tile& tile, double diagonal, double max_distance, Raster& piece) {
    const std::vector<std::uint32_t> nearest =
        device_ ? draw_segments(tile, diagonal, max_distance) : look_up(tile);
    blank_raster(tile.width, tile.height, piece);
    tbb::parallel_for(0, tile.height, [&](int row) {
      for (std::size_t pixel = tile.offset(0, row); pixel < tile.offset(0, row + 1); ++pixel) {
        if (nearest[pixel] == no_feature) continue;
        const Point centre = tile.centres[pixel];
        const double away = device_
                                ? index_.distance_to_stretch(centre, nearest[pixel],
                                                             raster::stretch_tolerance * diagonal)
                                : raster::distance_to(centre, sites_.segments[nearest[pixel]]);
        if (away > max_distance) continue;
        piece.features[pixel] = sites_.features[nearest[pixel]];
        piece.distances[pixel] = away;
      }
    });
    areas_.fill(tile, max_distance, max_preview_error * diagonal, piece);
  }

  // The first segment of each pixel's nearest stretch.
  std::vector<std::uint32_t> draw_segments(const raster::Tile& tile, double diagonal,
                                           double max_distance) {
    raster::find_patches(index_, tile, diagonal, max_distance, patches_, settled_);
    std::vector<std::uint32_t> segments = device_->draw(patches_, tile.width, tile.height);
    for (std::size_t pixel = 0; pixel < segments.size(); ++pixel) {
      segments[pixel] = std::min(segments[pixel], settled_[pixel]);  // One is `no_feature`.
    }
    return segments;
  }

  // Each pixel's nearest segment, from the exact diagram.
  [[nodiscard]] std::vector<std::uint32_t> look_up(const raster::Tile& tile) const {
    std::vector<std::uint32_t> segments(tile.centres.size(), no_feature);
    if (sites_.segments.empty()) return segments;
    std::vector<Point> queries;
    queries.reserve(tile.centres.size());
    std::ranges::copy_if(tile.centres, std::back_inserter(queries), raster::is_in_plane);
    const std::vector<Nearest> answers = diagram_->nearest(queries);
    auto answer = answers.begin();
    for (std::size_t pixel = 0; pixel < segments.size(); ++pixel) {
      if (raster::is_in_plane(tile.centres[pixel])) segments[pixel] = (answer++)->input;
    }
    return segments;
  }

  std::shared_ptr<raster::GlDevice> device_;  // First, so that it starts while the index is built.
  tbb::task_arena arena_;
  RasterSites sites_;
  raster::SegmentIndex index_;
  raster::Areas areas_;
  std::unique_ptr<Diagram> diagram_;  // Only when there is no device.
  std::unique_ptr<raster::Painter> painter_;
  std::string device_name_ = "exact diagram";
  std::string fallback_reason_;
  std::mutex mutex_;

  // Kept from tile to tile, since fresh memory costs as much as drawing does.
  raster::Tile tile_;
  raster::PatchStrips patches_;
  std::vector<std::uint32_t> settled_;
  Raster piece_;
};

Renderer::Renderer(RasterSites sites, const RendererOptions& options)
    : state_(std::make_unique<State>(std::move(sites), options)) {}

Renderer::Renderer(Renderer&& other) noexcept = default;
Renderer& Renderer::operator=(Renderer&& other) noexcept = default;
Renderer::~Renderer() = default;

Raster Renderer::draw(const RasterWindow& window, const Progress& progress) {
  return state_->draw(window, progress);
}

Picture Renderer::paint(const RasterWindow& window, const Progress& progress) {
  return state_->paint(window, progress);
}

RasterMethod Renderer::method() const {
  return state_->is_exact() ? RasterMethod::exact : RasterMethod::opengl;
}

std::string Renderer::device() const { return state_->device_name(); }
std::string Renderer::fallback_reason() const { return state_->fallback_reason(); }

}  // namespace svd
