// Finds the features nearest to a point, where the diagram alone knows only segments: each feature
// counts once, and a polygon owns its inside.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "shapes/features/segment_set.hpp"
#include "shapes/polygon/polygon_finder.hpp"
#include "svd/nearest.hpp"

namespace svd::detail {

struct Match {
  std::uint32_t feature = 0;
  Point point;                     // The feature's nearest point, in the plane.
  double distance = 0;             // By the metric.
  std::optional<InputId> segment;  // On which `point` lies; none inside a polygon.
};

// The true distance between two points of the plane. If empty, it is the plain one.
using Metric = std::function<double(Point, Point)>;

class FeatureFinder {
 public:
  // Both must outlive this. Input i of the diagram is segment i of the features, or else
  // segment_of[i]; those must rise, and leave out no part of a polygon.
  FeatureFinder(const SegmentSet& features, const Diagram& diagram, Metric metric = {},
                std::span<const std::uint32_t> segment_of = {});

  // Any thread may call these.

  // Nearest first, with ties as in Diagram::nearest. `lead` is that function's answer, which is
  // faster to find for many points at once.
  [[nodiscard]] std::vector<Match> matches(Point query, const Nearest& lead,
                                           const NearestLimits& limits) const;

  // From the feature's start, by the metric, through its parts in order. None inside a polygon.
  [[nodiscard]] std::optional<double> distance_along(const Match& match) const;

  // None for a point feature, inside a polygon, and straight in line with the segment.
  [[nodiscard]] std::optional<Side> side_of(Point query, const Match& match) const;

 private:
  [[nodiscard]] std::uint32_t segment_of(InputId input) const {
    return segment_of_.empty() ? input : segment_of_[input];
  }

  void measure(std::uint32_t feature) const;
  [[nodiscard]] double length_between(Point a, Point b) const {
    return metric_ ? metric_(a, b) : std::hypot(b.x - a.x, b.y - a.y);
  }

  const SegmentSet& features_;
  const Diagram& diagram_;
  Metric metric_;
  std::span<const std::uint32_t> segment_of_;
  PolygonFinder polygons_;
  std::vector<std::uint32_t> polygon_features_;

  // Geodesic lengths are slow, so a feature is measured only once it is matched.
  mutable std::vector<std::once_flag> is_measured_;
  mutable std::vector<double> segment_starts_;
};

}  // namespace svd::detail
