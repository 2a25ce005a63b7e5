// What the operations that make polygons have in common: -maxdist, -clip, -by and the extent.
//
//   const CoverageLimits limits = coverage_limits(options, clip, projection, features.bounds());
//   const std::vector<Area> areas = Coverage(diagram).areas(labelling, limits.options);
#pragma once

#include "job/arguments.hpp"
#include "job/feature_set.hpp"
#include "shapes/coverage/region.hpp"
#include "shapes/features/cell_labels.hpp"

namespace svd::detail {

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
};

// The polygons of the dataset that an option names, in the plane, and if asked its lines too. Some
// that lie beyond the greatest distance from `bounds` are left out.
std::vector<Feature> load_outlines(Source& source, const std::string& option,
                                   const AreaOptions& options, const WorkingProjection& projection,
                                   const Box& bounds, bool takes_lines);
MultiPolygon load_clip(Source& clip, const AreaOptions& options,
                       const WorkingProjection& projection, const Box& bounds);

// `clip` may be null, and is read through. With no clip and no greatest distance, the limit is the
// default extent. `bounds` are the source's, in the plane.
CoverageLimits coverage_limits(const AreaOptions& options, Source* clip,
                               const WorkingProjection& projection, const Box& bounds);

// Features with equal values of a field, numbered in the order of their first features.
struct FeatureGroups {
  std::vector<std::uint32_t> group_of;
  std::vector<std::uint32_t> first_of;
};

// With no field, each feature is a group.
FeatureGroups group_features(const FeatureSet& features, std::optional<std::size_t> field);

}  // namespace svd::detail
