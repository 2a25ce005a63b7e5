// The distances that split the area into bands, and the curves that lie at those distances.
//
// Level k lies between bands k and k + 1, and belongs to band k. What is past the last is outside.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "shapes/boundaries/boundaries.hpp"
#include "shapes/coverage/labelling.hpp"
#include "svd/edge.hpp"
#include "svd/polygon.hpp"

namespace svd::detail::coverage {

class Surface;

// A point of a sampled edge, with the bands that the edge is in before and after it.
struct Station {
  Point point;
  std::uint32_t before = 0;
  std::uint32_t after = 0;
};

// Unit vectors from east up to, but without, north: enough for a circle of this radius.
Polyline quarter_circle(double radius, double tolerance);

class DistanceBands {
 public:
  // With `is_last_a_horizon`, the last level only makes cells finite, far outside a region.
  // With a surface, the distances are its own.
  DistanceBands(std::vector<double> distances, bool is_last_a_horizon, double tolerance,
                const Surface* surface = nullptr);

  [[nodiscard]] const Surface* surface() const { return surface_; }
  [[nodiscard]] double tolerance() const { return tolerance_; }

  [[nodiscard]] std::uint32_t count() const {
    return static_cast<std::uint32_t>(distances_.size());
  }
  [[nodiscard]] double distance(std::uint32_t level) const { return distances_[level]; }
  [[nodiscard]] bool is_horizon(std::uint32_t level) const {
    return is_last_a_horizon_ && level + 1 == count();
  }
  [[nodiscard]] bool is_horizon_alone() const { return is_horizon(0); }
  // Otherwise no site can take more than a few circles' worth of vertices.
  [[nodiscard]] bool may_run_away() const { return tolerance_ > 0 || count() > 21; }
  [[nodiscard]] std::uint32_t band_of(double clearance) const;

  [[nodiscard]] Zone zone(Label label, std::uint32_t band) const {
    return label == no_label || band == count() ? outside : label * count() + band;
  }

  // The part of an edge within the last level, with a station wherever it crosses one. Its twin
  // gives the same, backwards. `scratch` saves allocations.
  void trace(const Edge& edge, std::vector<Station>& stations, Path& scratch) const;

  // Adds the points of a level's circle strictly between two angles, measured from `heading`.
  void add_arc(std::uint32_t level, Point center, Point heading, double from, double to,
               Polyline& line) const;

  // The parts of a level's circle that lie in the cell of a lone point, whose whole boundary is
  // given.
  [[nodiscard]] std::vector<Polyline> arcs_round(std::uint32_t level, Point center,
                                                 std::span<const Station> boundary) const;

 private:
  std::vector<double> distances_;
  std::vector<Polyline> quarters_;  // For each level, unit vectors over a quarter of a turn.
  bool is_last_a_horizon_;
  double tolerance_;
  const Surface* surface_;
};

}  // namespace svd::detail::coverage
