// The nearest feature to a point, a line or a polygon, and the nearest point on it. Link
// svd::shapes.
//
// Diagram::nearest knows only segments. Here a feature is any number of points, lines and polygons,
// and counts once.
//
// Guarantees
//  - The choice of feature is exact, and is that of `ogrsvd nearest`. Where there are arcs
//    (<svd/arcs.hpp>), it goes by the distances to them, which are right to rounding.
//  - A polygon owns its inside, at distance 0. Near a vertex that lines share, a point goes to the
//    line on its side. Any other tie goes to the lowest feature.
//  - Const functions may be called from many threads at once.
//
//   const svd::FeatureIndex roads(shapes);
//   const svd::NearestFeature found = *roads.nearest({30, 4});
//   std::cout << "road " << found.feature << ", " << *found.along << " m from its start\n";
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "svd/diagram.hpp"
#include "svd/polygon.hpp"

namespace svd {

struct NearestFeature {
  std::uint32_t feature = 0;  // Its index.
  Point point;                // Its nearest point.
  double distance = 0;

  // For linear referencing: how far `point` is from the feature's start, through its parts in
  // order. None inside a polygon.
  std::optional<double> along;

  // Where the query lies. None for a point feature, inside a polygon, and in line with the segment.
  std::optional<Side> side;

  Point from;  // The query's own nearest point.
};

struct NearestLimits {
  std::size_t count = std::numeric_limits<std::size_t>::max();
  double max_distance = std::numeric_limits<double>::infinity();
};

// A coordinate that is not finite or is past `max_coordinate` throws InputError, here or in a
// query.
class FeatureIndex {
 public:
  // Copies the features.
  explicit FeatureIndex(std::span<const Shape> features, const DiagramOptions& options = {});
  FeatureIndex(FeatureIndex&& other) noexcept;
  FeatureIndex& operator=(FeatureIndex&& other) noexcept;
  ~FeatureIndex();

  // Empty only if no feature has any geometry.
  [[nodiscard]] std::optional<NearestFeature> nearest(Point query) const;

  // The same for many queries, several times faster. Throws InputError if there is no geometry.
  [[nodiscard]] std::vector<NearestFeature> nearest(std::span<const Point> queries) const;

  // The features within both limits, nearest first.
  [[nodiscard]] std::vector<NearestFeature> ranked(Point query, const NearestLimits& limits) const;

  // The same from any points, lines and polygons, by the shortest line between the two geometries.
  [[nodiscard]] std::vector<NearestFeature> ranked_from(const Shape& query,
                                                        const NearestLimits& limits) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace svd
