// Finds the features nearest to a point, a line or a polygon. Each feature counts once, and a
// polygon owns its inside. A chord is measured as its arc.
//
// There is a tree of the features' boxes, and one of each large feature's segments, so the cost of
// a search follows neither the number of features nor their numbers of vertices.
#pragma once

#include <cmath>
#include <mutex>

#include "shapes/features/segment_set.hpp"
#include "shapes/polygon/polygon_finder.hpp"
#include "svd/nearest.hpp"

namespace svd::detail {

struct Match {
  std::uint32_t feature = 0;
  Point from;                            // The query's nearest point,
  Point point;                           // and the feature's.
  double distance = 0;                   // By the metric.
  std::optional<std::uint32_t> segment;  // On which `point` lies; none inside a polygon.
  std::optional<Point>
      heading{};  // From `point` to the query, where the way there is not straight.
};

struct MatchRules {
  NearestLimits limits;     // Its distance is by the metric.
  double reach = infinity;  // In the plane. Nothing beyond it is in the limits.
  std::function<bool(std::uint32_t)> excludes{};  // A feature.
};

// The true distance between two points of the plane. If empty, it is the plain one.
using Metric = std::function<double(Point, Point)>;

// Any thread may call any function.
class FeatureFinder {
 public:
  // The features must outlive this. With `is_to_boundary`, no polygon has an inside.
  explicit FeatureFinder(const SegmentSet& features, Metric metric = {},
                         bool is_to_boundary = false);

  // Nearest first, and at equal distances the lowest first. The order is exact. For a point, `lead`
  // may be the answer of Diagram::nearest, which then comes first unless a polygon holds the point
  // or an arc is nearer.
  [[nodiscard]] std::vector<Match> matches(const Shape& query, const MatchRules& rules,
                                           const std::optional<Nearest>& lead = {}) const;

  // From the feature's start, by the metric, through its parts in order. None inside a polygon.
  [[nodiscard]] std::optional<double> distance_along(const Match& match) const;

  // None for a point feature, at no distance, and straight in line with the segment.
  [[nodiscard]] std::optional<Side> side_of(const Match& match) const;

 private:
  class Search;

  // What is made for a feature only once it is needed.
  struct Extras {
    std::once_flag is_measured;
    std::once_flag is_indexed;
    std::unique_ptr<BoxTree> tree;
  };

  [[nodiscard]] const BoxTree& feature_tree() const;
  [[nodiscard]] Match match_from(Point query, const Nearest& lead) const;
  void measure(std::uint32_t feature) const;
  [[nodiscard]] double length_between(Point a, Point b) const {
    return metric_ ? metric_(a, b) : std::hypot(b.x - a.x, b.y - a.y);
  }

  const SegmentSet& features_;
  Metric metric_;
  bool is_to_boundary_;
  PolygonFinder polygons_;
  std::vector<std::uint32_t> polygon_features_;
  mutable std::once_flag is_indexed_;
  mutable BoxTree feature_tree_;
  mutable std::vector<Extras> extras_;
  mutable std::vector<double> segment_starts_;
};

}  // namespace svd::detail
