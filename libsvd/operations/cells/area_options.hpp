// What the operations that make polygons have in common: -maxdist, -clip, -by and the extent.
//
//   const CoverageLimits limits = coverage_limits(options, clip, projection, features.bounds());
//   const std::vector<Area> areas = Coverage(diagram).areas(labelling, limits.options);
#pragma once

#include "job/arguments.hpp"
#include "job/feature_set.hpp"
#include "shapes/boundaries/region.hpp"
#include "shapes/features/cell_labels.hpp"

namespace svd::detail {

class Job;

// Gives the progress of a stage, as Job::stage does.
using Stages = std::function<Progress(double from, double to)>;

struct AreaOptions {
  explicit AreaOptions(const Arguments& arguments)
      : maxdist(arguments.distance("maxdist")),
        tolerance(arguments.distance("tolerance")),
        by(arguments.text("by")) {}

  // The index of the field to group by, if there is one. Throws InputError if the source lacks it.
  [[nodiscard]] std::optional<std::size_t> by_field(const Source& source) const;

  std::optional<Distance> maxdist;
  std::optional<Distance> tolerance;
  std::string by;
  std::optional<Box> extent{};  // In the output CRS.
};

// The option -te of cells and edges, and their options with it.
Option extent_option();
AreaOptions with_extent(const Arguments& arguments);

struct PlacedShape {
  std::int64_t fid = 0;
  std::uint32_t layer = 0;
  Shape shape;
  Shape given;  // As it was read, to reject it by. Empty if it has only polygons.
};

// The features of the dataset that an option names, in the plane, with the parts that lie beyond
// `needed` left out as far as that saves work. `bounds` are the source's, in the plane.
std::vector<PlacedShape> load_shapes(Source& source, const std::string& option,
                                     const WorkingProjection& projection, const Box& bounds,
                                     const std::optional<Box>& needed);

// Their polygons, and if asked their lines too. Any other feature is rejected.
std::vector<PlacedShape> load_outlines(Source& source, const std::string& option,
                                       const AreaOptions& options,
                                       const WorkingProjection& projection, const Box& bounds,
                                       bool takes_lines);

// The polygons of -clip or -te, if either is given.
std::optional<MultiPolygon> load_clip(Job& job, const AreaOptions& options,
                                      const WorkingProjection& projection, const Box& bounds);

// What cells fill with no clip: all within the greatest distance, or else the default extent.
Box filled_box(const AreaOptions& options, const WorkingProjection& projection, const Box& bounds);

// With `regions`, the box of what -within and -obstacles make, which have taken the clip into
// account. The options move the areas to the output CRS. `projection` must outlive them.
CoverageLimits coverage_limits(Job& job, const AreaOptions& options,
                               const WorkingProjection& projection, const Box& bounds,
                               const std::optional<Box>& regions = std::nullopt);

// Features with equal values of a field, numbered in the order of their first features.
struct FeatureGroups {
  std::vector<std::uint32_t> group_of;
  std::vector<std::uint32_t> first_of;
};

// With no field, each feature is a group.
FeatureGroups group_features(const FeatureSet& features, std::optional<std::size_t> field);

}  // namespace svd::detail
