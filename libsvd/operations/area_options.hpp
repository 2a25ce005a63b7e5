// What the operations that share out ground have in common: -maxdist, -clip, -by and the extent.
//
//   const GroundLimits limits = ground_options(job, sites);
//   const Ground ground(diagram, polygon_inputs(sites.features));
//   const std::vector<Area> areas = ground.areas(claims, limits.options);
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "operations/sites.hpp"
#include "shapes/ground.hpp"
#include "shapes/region.hpp"
#include "svd/operations.hpp"

namespace svd::detail {

struct GroundLimits {
  GroundOptions options;
  std::unique_ptr<Region> region{};  // What options.region points to.
};

// From -maxdist, -clip and -tolerance. With neither of the first two, and no `default_maxdist`, the
// ground is the default extent.
GroundLimits ground_options(Job& job, const Sites& sites,
                            std::optional<double> default_maxdist = std::nullopt);
GroundLimits ground_options(Job& job, const Plane& plane, const Box& bounds,
                            std::optional<double> default_maxdist = std::nullopt);

// The polygons of -clip in the plane, or nothing without it. `bounds` are the source's. Some that
// do not meet `needed`, if that is given, are left out. It reads the dataset, so call it once.
std::optional<MultiPolygon> load_clip(Job& job, const Plane& plane, const Box& bounds,
                                      const std::optional<Box>& needed);

std::vector<PolygonInputs> polygon_inputs(const FeatureSet& features);

Option by_option(std::string help);

// The index of -by's field among the source's, if the operation has that option and it was given.
std::optional<std::size_t> by_field(Job& job);

// Features with equal values of a field, numbered in the order of their first features.
struct FeatureGroups {
  std::vector<std::uint32_t> group_of;
  std::vector<std::uint32_t> first_of;
};

// With no field, each feature is a group.
FeatureGroups group_features(const FeatureSet& features, std::optional<std::size_t> field);

}  // namespace svd::detail
