// Where the pixels of a raster lie: -te, -ts, -tr and their defaults.

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "base/box.hpp"
#include "base/message.hpp"
#include "base/vector2.hpp"
#include "globe/ellipsoid.hpp"
#include "operations/raster/raster.hpp"
#include "projection/footprint.hpp"
#include "raster/tile.hpp"
#include "shapes/features/cell_labels.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {
namespace {

constexpr double default_raster_side = 1024;

void check_raster_size(const RasterOptions& options, double width, double height) {
  constexpr double longest_side = 1 << 30;
  const std::int64_t limit = options.max_pixels;
  const bool is_too_long = std::max(width, height) > longest_side;
  if (!is_too_long && width * height <= static_cast<double>(limit)) return;
  std::ostringstream message;
  message.precision(12);
  message << "the raster would be " << width << " by " << height << " pixels, ";
  if (is_too_long) {
    message << "and no side may pass " << longest_side << ", whatever {max-pixels} is"_msg;
  } else {
    message << "past the limit of " << limit << " in all, which {max-pixels} raises"_msg;
  }
  message << ". Check {ts}, {tr} and {te}: the last two are in the units of the result's CRS"_msg;
  throw UsageError(message.str());
}

// A length that is a whole number of pixels but for rounding gets no extra pixel.
double pixels_to_cover(double length, double pixel) {
  return std::max(1.0, std::ceil(length / pixel - 1e-6));
}

// The area that the cells would fill, in the source's CRS.
Box source_extent(const Crs& crs, const WorkingProjection& projection, const Footprint& footprint,
                  const Box& bounds, std::optional<double> reach) {
  const bool is_lon_lat = projection.reprojects() && crs.is_geographic();
  Box area =
      default_extent(is_lon_lat && crs.unit() == 1 ? footprint.lon_lat_box() : footprint.box());
  if (reach && *reach > 0) {
    const Box reached = reached_box(projection, bounds, *reach);
    if (!is_on_frame(reached.max) && !projection.is_global())
      area = projection.source_window(reached);
    if (is_on_frame(reached.max) && is_lon_lat) area = reached;
  }
  if (is_lon_lat) {
    if (projection.is_global()) area = box_around(frame_ring());
    const double pole = 90 / crs.unit();
    area.min.y = std::max(area.min.y, -pole);
    area.max.y = std::min(area.max.y, pole);
    if (area.width() >= 4 * pole) area = {{-2 * pole, area.min.y}, {2 * pole, area.max.y}};
  }
  return area;
}

Box transformed_extent(const Box& area, const Transform& transform) {
  if (transform.is_identity()) return area;
  std::vector<Point> samples = grid_over(area, 32);
  static_cast<void>(transform.apply(samples));
  Box box;
  for (const Point sample : samples) {
    if (raster::is_in_plane(sample)) box.include(sample);
  }
  if (box.is_empty()) throw InputError("the source lies outside the CRS that {t_srs} names"_msg);
  return box;
}

// Pixels may lie where the plane does not reach, as in the corners of a map of the world.
void project_where_possible(const WorkingProjection& projection, std::span<Point> points) {
  if (std::ranges::all_of(points, raster::is_in_plane)) {
    std::vector<Point> moved(points.begin(), points.end());
    try {
      projection.to_plane(moved);
      std::ranges::copy(moved, points.begin());
      return;
    } catch (const InputError&) {
      if (points.size() == 1) points[0] = {infinity, infinity};
    }
  }
  if (points.size() == 1) return;
  project_where_possible(projection, points.first(points.size() / 2));
  project_where_possible(projection, points.subspan(points.size() / 2));
}

std::function<void(std::span<Point>)> pixels_to_plane(const Crs& source,
                                                      const WorkingProjection& projection) {
  Transform to_source(projection.output_crs(), source);
  if (to_source.is_identity() && !projection.reprojects()) return {};
  return [to_source = std::move(to_source), projection](std::span<Point> points) {
    using Range = tbb::blocked_range<std::size_t>;
    tbb::parallel_for(Range(0, points.size(), 4096), [&](const Range& range) {
      const std::span<Point> some = points.subspan(range.begin(), range.size());
      static_cast<void>(to_source.apply(some));
      if (projection.reprojects()) project_where_possible(projection, some);
    });
  };
}

// Metres given for degrees would quietly make a raster of one pixel.
void warn_of_huge_pixels(std::span<const double> pixel, const Box& area, const Crs& crs,
                         Diagnostics& diagnostics) {
  if (pixel.empty() || pixel[0] <= area.width() || pixel[1] <= area.height()) return;
  diagnostics.warn(("{tr}: one pixel is larger than the whole area. Its size is in "_msg) +
                   (crs.is_geographic()
                        ? "degrees here; for metres, name a projected CRS with {t_srs}"_msg
                        : "the units of the result's CRS"));
}

// Sets the size, and grows the extent to a whole number of pixels where their size is fixed.
void lay_pixels(const RasterOptions& options, RasterWindow& window) {
  Box& extent = window.extent;
  const std::vector<double>& size = options.size;
  double width = size.empty() ? 0 : size[0];
  double height = size.empty() ? 0 : size[1];
  if (width == 0 || height == 0) {
    std::vector<double> pixel = options.pixel;
    if (pixel.empty()) {
      double side = std::max(extent.width(), extent.height()) / default_raster_side;
      if (width > 0) side = extent.width() / width;
      if (height > 0) side = extent.height() / height;
      pixel = {side, side};
    }
    if (options.is_aligned) {
      extent.min.x = std::floor(extent.min.x / pixel[0]) * pixel[0];
      extent.max.y = std::ceil(extent.max.y / pixel[1]) * pixel[1];
    }
    width = pixels_to_cover(extent.width(), pixel[0]);
    height = pixels_to_cover(extent.height(), pixel[1]);
    extent.max.x = extent.min.x + width * pixel[0];
    extent.min.y = extent.max.y - height * pixel[1];
  }
  check_raster_size(options, width, height);
  window.width = static_cast<int>(width);
  window.height = static_cast<int>(height);
}

}  // namespace

void check_raster_grid(const RasterOptions& options) {
  if (const std::vector<double>& size = options.size; !size.empty()) {
    if (size[0] == 0 && size[1] == 0)
      throw UsageError("{ts} needs a width or a height above 0"_msg);
    check_raster_size(options, size[0], size[1]);
  }
  if (const std::optional<Box> extent = options.extent) {
    if (extent->width() <= 0 || extent->height() <= 0) {
      throw UsageError(
          "{te} has no area: give XMIN YMIN XMAX YMAX, each minimum below its maximum"_msg);
    }
    RasterWindow window{.extent = *extent};
    lay_pixels(options, window);
  }
}

RasterWindow raster_window(const RasterOptions& options, const Source& dataset,
                           const WorkingProjection& projection, const Footprint& footprint,
                           const Box& bounds) {
  const Crs& source = dataset.crs();
  const std::optional<double> reach = projection.length(options.maxdist);
  RasterWindow window{.to_plane = pixels_to_plane(source, projection)};
  if (reach) window.max_distance = *reach;
  if (const std::optional<Box> extent = options.extent) {
    window.extent = *extent;
  } else {
    window.extent = transformed_extent(source_extent(source, projection, footprint, bounds, reach),
                                       Transform(source, projection.output_crs()));
  }
  warn_of_huge_pixels(options.pixel, window.extent, projection.output_crs(), dataset.diagnostics());
  lay_pixels(options, window);
  raster::check_window(window);
  return window;
}

double pixel_metres(const RasterWindow& window, const WorkingProjection& projection) {
  const double in_plane = raster::pixel_diagonal(window).median;
  if (!projection.reprojects()) return in_plane;
  std::vector<Point> samples = grid_over(window.extent, 8);
  window.to_plane(samples);
  std::vector<double> scales;
  for (const Point sample : samples) {
    if (raster::is_in_plane(sample)) scales.push_back(projection.stereographic().scale_at(sample));
  }
  std::ranges::sort(scales);
  return scales.empty() ? in_plane : in_plane * scales[scales.size() / 2];
}

}  // namespace svd::detail
