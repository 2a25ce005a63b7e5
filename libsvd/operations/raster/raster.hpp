// What the operation `raster` gives to the hosts that store its pixels, and to its tiles.
#pragma once

#include "job/diagram_builder.hpp"
#include "job/feature_set.hpp"
#include "svd/raster.hpp"

namespace svd::detail {

class Job;

struct RasterOptions {
  std::vector<double> size;   // Width and height in pixels, or empty.
  std::vector<double> pixel;  // The same of one pixel, in the output CRS.
  std::optional<Box> extent;
  bool is_aligned = false;
  std::int64_t max_pixels = 0;
  std::optional<Distance> maxdist;
  bool is_exact = false;
  bool is_picture = false;
  bool has_ids = true;
  bool has_distances = true;
};

// Refuses what the options alone show to be wrong or too large.
void check_raster_grid(const RasterOptions& options);

// Where the pixels lie, in the output CRS. The footprint is the source's as read, and the bounds
// are in the plane.
RasterWindow raster_window(const RasterOptions& options, const Source& dataset,
                           const WorkingProjection& projection, const Footprint& footprint,
                           const Box& bounds);

// All the segments of an area must be rings. So where a feature has lines or points as well, those
// are numbered apart, as the feature's number plus the count of features.
RasterSites raster_sites_of(const FeatureSet& features);

// The length of a usual pixel's diagonal, in the unit of the distances.
double pixel_metres(const RasterWindow& window, const WorkingProjection& projection);

}  // namespace svd::detail
