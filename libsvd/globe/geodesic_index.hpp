// Finds the segments of the plane that lie near a point on the ellipsoid. Any thread may ask.
#pragma once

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

  // Calls `visit(candidate)` for every segment that is within `limit`, and a few more, near ones
  // first as a rule. It returns the limit from then on.
  template <typename Visit>
  void search(Vector3 at, double limit, const Visit& visit) const {
    const Point point = ellipsoid_.flatten(at);
    CapImage reach = ellipsoid_.image_around(at, limit);
    const auto rank_of = [&](const Box& box) {
      return reach.intersects(box) ? squared_distance({point, point}, box) : infinity;
    };
    tree_.search_nearest(rank_of, [&](std::uint32_t item) {
      const Candidate near = candidate(item, at);
      if (const double next = near.least <= limit ? visit(near) : limit; next != limit) {
        limit = next;
        reach = ellipsoid_.image_around(at, limit);
      }
      return infinity;
    });
  }

 private:
  Ellipsoid ellipsoid_;
  std::span<const Segment> segments_;
  BoxTree tree_;
};

}  // namespace svd::detail
