// Finds the segments of the plane that lie near a point on the ellipsoid. Any thread may ask.
#pragma once

#include <array>
#include <utility>

#include "base/box_tree.hpp"
#include "globe/ellipsoid.hpp"

namespace svd::detail {

class GeodesicIndex {
 public:
  // The segments must outlive this.
  GeodesicIndex(const Ellipsoid& ellipsoid, std::span<const Segment> segments)
      : ellipsoid_(ellipsoid), segments_(segments), tree_(segments) {}

  // A segment, and bounds on its distance in metres.
  struct Candidate {
    std::uint32_t item = 0;
    Point foot;  // On the sphere.
    double least = 0;
    double most = 0;
  };

  [[nodiscard]] Candidate candidate(std::uint32_t item, Vector3 at) const {
    const Point foot = ellipsoid_.nearest_on_sphere(segments_[item], at);
    const double metres = ellipsoid_.estimate(at, ellipsoid_.lift(foot));
    const double slack = ellipsoid_.slack(metres);
    return {item, foot, metres - slack, metres + slack};
  }

  // Calls `visit(candidate)` for every segment that may be within `limit`, near ones first as a
  // rule. It returns the limit from then on.
  template <typename Visit>
  void search(Vector3 at, double limit, const Visit& visit) const {
    // The tree asks of a box to choose between two, and again when it gets there.
    std::array<std::pair<const Box*, double>, 64> known{};
    const auto least_to = [&](const Box& box) {
      auto& [own, least] = known[std::hash<const Box*>()(&box) / sizeof(Box) % known.size()];
      if (std::exchange(own, &box) == &box) return least;
      const double metres = ellipsoid_.estimate(at, ellipsoid_.lift((box.min + box.max) * 0.5));
      return least = metres - ellipsoid_.slack(metres) - ellipsoid_.radius_of(box);
    };
    const auto try_item = [&](std::uint32_t item) {
      if (const Candidate near = candidate(item, at); near.least <= limit) limit = visit(near);
      return limit;
    };
    tree_.search_nearest(least_to, try_item, limit);
  }

 private:
  Ellipsoid ellipsoid_;
  std::span<const Segment> segments_;
  BoxTree tree_;
};

}  // namespace svd::detail
