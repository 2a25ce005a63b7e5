// Finds the features that are nearest on the ellipsoid, where the plane's answer may be another.
#pragma once

#include <mutex>

#include "globe/geodesic_index.hpp"
#include "shapes/features/feature_finder.hpp"

namespace svd::detail {

// Any thread may call any function.
class GeodesicFinder {
 public:
  // The features must outlive this, and the projection must reproject.
  GeodesicFinder(const SegmentSet& features, const WorkingProjection& projection)
      : features_(features), projection_(projection), ellipsoid_(projection) {}

  [[nodiscard]] const Ellipsoid& ellipsoid() const { return ellipsoid_; }

  // `in_plane` are the query's matches from a FeatureFinder, with geodesic distances and no limit
  // on those. The answer is right to a millimetre, and ties go as they do there.
  [[nodiscard]] std::vector<Match> matches(const Shape& query, const MatchRules& rules,
                                           std::vector<Match> in_plane) const;

 private:
  class Search;

  [[nodiscard]] bool is_in_doubt(const Shape& query, const MatchRules& rules,
                                 std::span<const Match> in_plane) const;

  const SegmentSet& features_;
  WorkingProjection projection_;
  Ellipsoid ellipsoid_;
  mutable std::once_flag is_indexed_;
  mutable std::optional<GeodesicIndex> index_;
};

}  // namespace svd::detail
