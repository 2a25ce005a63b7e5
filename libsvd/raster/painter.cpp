#include "raster/painter.hpp"

#include <algorithm>
#include <array>
#include <numbers>

#include "base/sorting.hpp"

namespace svd::detail::raster {
namespace {

using Rgb = std::array<float, 3>;

constexpr std::array<Rgb, 12> cell_colours{{{230, 96, 88},
                                            {66, 148, 214},
                                            {244, 196, 66},
                                            {84, 178, 110},
                                            {156, 112, 202},
                                            {244, 144, 62},
                                            {58, 190, 190},
                                            {232, 122, 178},
                                            {166, 200, 72},
                                            {108, 118, 214},
                                            {186, 140, 100},
                                            {128, 160, 170}}};
constexpr Rgb ink{28, 32, 44};
constexpr Rgb paper{255, 253, 248};

Rgb blend(const Rgb& from, const Rgb& to, double share) {
  Rgb mixed{};
  for (std::size_t i = 0; i < mixed.size(); ++i) {
    mixed[i] = from[i] + (to[i] - from[i]) * static_cast<float>(share);
  }
  return mixed;
}

// `distance` and `pen_radius` are in pixels. The distance itself smooths the pen's edge.
Rgb shade(const Rgb& colour, double distance, double pen_radius) {
  constexpr double half_faded = 24;
  constexpr double palest = 0.8;
  constexpr double opacity = 0.9;
  const Rgb background = blend(colour, paper, palest * distance / (distance + half_faded));
  return blend(background, ink, opacity * std::clamp(pen_radius + 0.5 - distance, 0.0, 1.0));
}

}  // namespace

Painter::Painter(const RasterSites& sites) {
  for (std::size_t id = 0; id < sites.segments.size(); ++id) {
    const std::uint32_t feature = sites.features[id];
    Look& look = looks_[feature];
    look.colour = static_cast<std::uint8_t>(feature % cell_colours.size());
    if (sites.segments[id].from != sites.segments[id].to) look.shape = Shape::line;
  }
  for (const std::uint32_t feature : sites.areas) looks_[feature].shape = Shape::area;
}

void Painter::note_neighbours(const Raster& raster) {
  std::vector<Boundary> found;
  const auto note = [&](std::uint32_t one, std::uint32_t other) {
    if (one == other || one == no_feature || other == no_feature) return;
    const Boundary boundary = std::minmax(one, other);
    if (found.empty() || found.back() != boundary) found.push_back(boundary);
  };
  const auto width = static_cast<std::size_t>(raster.width);
  const std::vector<std::uint32_t>& features = raster.features;
  for (std::size_t start = 0; start < features.size(); start += width) {
    for (std::size_t pixel = start; pixel < start + width; ++pixel) {
      if (pixel > start) note(features[pixel], features[pixel - 1]);
      if (start > 0) note(features[pixel], features[pixel - width]);
    }
  }
  sort_unique(found);
  for (const auto& [one, other] : found) {
    boundaries_.emplace_back(one, other);
    boundaries_.emplace_back(other, one);
  }
}

// Greedily: first those that have a colour to keep, and then those with the most neighbours.
void Painter::choose_colours() {
  std::ranges::sort(boundaries_);
  std::vector<std::span<const Boundary>> cells;
  for (auto first = boundaries_.begin(); first != boundaries_.end();) {
    const auto last = std::find_if(
        first, boundaries_.end(), [&](const Boundary& next) { return next.first != first->first; });
    cells.emplace_back(first, last);
    looks_.at(first->first).is_pending = true;
    first = last;
  }
  std::ranges::stable_sort(cells, std::greater{}, [](auto cell) { return cell.size(); });
  std::ranges::stable_partition(cells,
                                [&](auto cell) { return looks_.at(cell[0].first).is_chosen; });
  for (const auto cell : cells) choose_colour(cell);
  boundaries_ = {};
}

void Painter::choose_colour(std::span<const Boundary> boundaries) {
  std::array<int, cell_colours.size()> clashes{};
  for (const Boundary& boundary : boundaries) {
    const Look& neighbour = looks_.at(boundary.second);
    if (!neighbour.is_pending) ++clashes[neighbour.colour];
  }
  Look& look = looks_.at(boundaries[0].first);
  const std::size_t wanted = look.colour;
  for (std::size_t step = 1; step < clashes.size(); ++step) {
    const std::size_t colour = (wanted + step) % clashes.size();
    if (clashes[colour] < clashes[look.colour]) look.colour = static_cast<std::uint8_t>(colour);
  }
  look.is_chosen = true;
  look.is_pending = false;
}

Picture Painter::paint(const Raster& raster, double pixel_diagonal) const {
  constexpr double line_radius = 0.55;
  constexpr double point_radius = 2;
  constexpr double area_darkness = 0.3;
  constexpr std::uint8_t opaque = 255;
  const double pixels_per_unit = pixel_diagonal > 0 ? std::numbers::sqrt2 / pixel_diagonal : 0;

  Picture picture{raster.width, raster.height, {}};
  picture.rgba.resize(4 * raster.features.size());
  std::uint32_t feature = no_feature;
  Look look;
  for (std::size_t pixel = 0; pixel < raster.features.size(); ++pixel) {
    if (raster.features[pixel] == no_feature) continue;
    if (raster.features[pixel] != feature) {
      feature = raster.features[pixel];
      look = looks_.at(feature);
    }
    const double distance = raster.distances[pixel] * pixels_per_unit;
    const Rgb& base = cell_colours[look.colour];
    const Rgb colour =
        look.shape == Shape::area && distance == 0
            ? blend(base, ink, area_darkness)
            : shade(base, distance, look.shape == Shape::point ? point_radius : line_radius);
    for (std::size_t i = 0; i < colour.size(); ++i) {
      picture.rgba[4 * pixel + i] = static_cast<std::uint8_t>(colour[i]);
    }
    picture.rgba[4 * pixel + 3] = opaque;
  }
  return picture;
}

}  // namespace svd::detail::raster
