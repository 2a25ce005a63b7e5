// The Voronoi diagram as a raster: for each pixel, the nearest feature and the distance to it.
//
// A Renderer keeps its sites loaded and draws any window of them, with OpenGL, without building
// the diagram. It is meant for previews that follow a map as it is panned.
//
// Guarantees
//  - Sites outside the window count, however far away they are.
//  - The distance is that from the pixel's centre to the feature named, in double precision. With
//    OpenGL that feature is at most `max_preview_error` of a pixel's diagonal farther than the
//    nearest; with RasterMethod::exact it is the nearest, and ties go as in Diagram::nearest.
//  - OpenGL runs on a thread of the renderer's own, so the caller's context is never touched.
//  - Any thread may call any function; calls to one renderer take turns.
//
//   svd::Renderer renderer({.segments = roads});
//   const svd::Raster raster = renderer.draw({.extent = view, .width = 800, .height = 600});
//   const std::uint32_t road = raster.features[row * 800 + column];
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "svd/error.hpp"
#include "svd/geometry.hpp"

namespace svd {

inline constexpr double max_preview_error = 0.25;

// Stands for a feature where none is within reach.
inline constexpr std::uint32_t no_feature = std::numeric_limits<std::uint32_t>::max();

struct RasterSites {
  std::vector<Segment> segments{};

  // The feature of each segment. If empty, each segment is a feature, numbered from 0.
  std::vector<std::uint32_t> features{};

  // The features whose segments are closed rings. Each owns its inside, at distance 0; where
  // they overlap, the lowest does.
  std::vector<std::uint32_t> areas{};
};

enum class RasterMethod : std::uint8_t {
  automatic,  // OpenGL if it can be used, and otherwise the exact diagram.
  opengl,     // OpenGL, or an Error that says why not.
  exact,      // The exact diagram, which is built first.
};

struct RendererOptions {
  RasterMethod method = RasterMethod::automatic;
  int threads = 0;      // 0 means every core. A software OpenGL has threads of its own.
  Progress progress{};  // For building the exact diagram.
  std::size_t max_crossings = std::numeric_limits<std::size_t>::max();  // Likewise.
};

// A rectangle of pixels. Row 0 is at the top.
struct PixelRange {
  int column = 0;
  int row = 0;
  int width = 0;
  int height = 0;
};

struct RasterWindow {
  Box extent{};  // The outer edges of the outer pixels.
  int width = 0;
  int height = 0;

  // A pixel whose distance would be greater than this gets `no_feature`.
  double max_distance = std::numeric_limits<double>::infinity();

  // Draws only these pixels, so that an image of any size can be made piece by piece.
  std::optional<PixelRange> part{};

  // For a window in another CRS than the sites: moves points, in place, from the
  // window's to the sites'. A point that has no image is set to infinity, and gets `no_feature`.
  std::function<void(std::span<Point>)> to_plane{};
};

// Pixels run row by row from the top left.
struct Raster {
  int width = 0;
  int height = 0;
  std::vector<std::uint32_t> features;
  std::vector<double> distances;  // Infinite where there is no feature.
};

struct Picture {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> rgba;  // Not premultiplied. Transparent where there is no feature.
};

class Renderer {
 public:
  // Throws InputError for a coordinate that is not finite or is past `max_coordinate`.
  explicit Renderer(RasterSites sites, const RendererOptions& options = {});

  Renderer(const Renderer&) = delete;
  Renderer(Renderer&& other) noexcept;  // Afterwards `other` may only be assigned or destroyed.
  Renderer& operator=(const Renderer&) = delete;
  Renderer& operator=(Renderer&& other) noexcept;
  ~Renderer();

  // Throws UsageError for a window with no area or no pixels.
  [[nodiscard]] Raster draw(const RasterWindow& window, const Progress& progress = {});

  // Neighbouring cells in different colours, paler with distance, and the sites on top. A feature
  // keeps its colour from call to call, unless a new neighbour turns out to have the same.
  [[nodiscard]] Picture paint(const RasterWindow& window, const Progress& progress = {});

  // RasterMethod::opengl or RasterMethod::exact.
  [[nodiscard]] RasterMethod method() const;

  // OpenGL's name for the device, or "exact diagram".
  [[nodiscard]] std::string device() const;

  // Why RasterMethod::automatic could not use OpenGL; otherwise empty.
  [[nodiscard]] std::string fallback_reason() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace svd
