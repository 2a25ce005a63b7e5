// The raster preview.

#include <algorithm>

#include "c/boundary.hpp"
#include "c/items.hpp"
#include "svd/raster.hpp"

struct svd_renderer : svd::Renderer {
  using Renderer::Renderer;
};

namespace svd::detail::c {
namespace {

std::vector<std::uint32_t> feature_numbers(const std::vector<std::int64_t>& items) {
  std::vector<std::uint32_t> numbers;
  numbers.reserve(items.size());
  for (const std::int64_t item : items) {
    if (item < 0 || item >= no_feature) {
      throw InputError("feature numbers must be from 0 to " + std::to_string(no_feature - 1));
    }
    numbers.push_back(static_cast<std::uint32_t>(item));
  }
  return numbers;
}

RasterWindow window_of(const svd_window* window) {
  return {.extent = to_box(required(window, "window")->extent),
          .width = window->width,
          .height = window->height,
          .max_distance = window->max_distance};
}

}  // namespace

extern "C" {

svd_error* svd_renderer_new(const svd_items* items, int is_exact, int threads,
                            const svd_callbacks* callbacks, svd_renderer** renderer) {
  return guarded([&] {
    required(renderer, "renderer");
    Items copy = copy_of(items);
    RasterSites sites{std::move(copy.segments), feature_numbers(copy.owners),
                      feature_numbers(copy.areas)};
    const RendererOptions options{
        .method = is_exact != 0 ? RasterMethod::exact : RasterMethod::automatic,
        .threads = threads,
        .progress = progress_of(callbacks)};
    *renderer = new svd_renderer(std::move(sites), options);
  });
}

void svd_renderer_free(svd_renderer* renderer) { delete renderer; }

svd_error* svd_renderer_draw(svd_renderer* renderer, const svd_window* window,
                             const svd_callbacks* callbacks, int64_t* items, double* distances) {
  return guarded([&] {
    const Raster raster =
        required(renderer, "renderer")->draw(window_of(window), progress_of(callbacks));
    std::ranges::transform(raster.features, required(items, "items"), [](std::uint32_t feature) {
      return feature == no_feature ? -1 : std::int64_t{feature};
    });
    std::ranges::copy(raster.distances, required(distances, "distances"));
  });
}

svd_error* svd_renderer_paint(svd_renderer* renderer, const svd_window* window,
                              const svd_callbacks* callbacks, uint8_t* rgba) {
  return guarded([&] {
    const Picture picture =
        required(renderer, "renderer")->paint(window_of(window), progress_of(callbacks));
    std::ranges::copy(picture.rgba, required(rgba, "rgba"));
  });
}

svd_error* svd_renderer_device(const svd_renderer* renderer, char** name) {
  return guarded([&] {
    required(name, "name");
    *name = copy_for_caller(required(renderer, "renderer")->device());
  });
}

svd_error* svd_renderer_fallback_reason(const svd_renderer* renderer, char** reason) {
  return guarded([&] {
    required(reason, "reason");
    *reason = copy_for_caller(required(renderer, "renderer")->fallback_reason());
  });
}

}  // extern "C"

}  // namespace svd::detail::c
