// A spatial index of segments that is quick to build, as it holds short runs of joined segments.
// It also simplifies those runs to any tolerance, for scales at which segments outnumber pixels.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/box_tree.hpp"
#include "svd/raster.hpp"

namespace svd::detail::raster {

class SegmentIndex {
 public:
  // `sites` has a feature for each segment, and must outlive the index.
  explicit SegmentIndex(const RasterSites& sites);

  [[nodiscard]] std::span<const Segment> segments() const { return segments_; }

  // There must be a segment.
  [[nodiscard]] std::uint32_t nearest(Point point) const;

  // Calls `visit(segment)` for each segment of the runs whose boxes pass `may_matter(box)`.
  template <typename Test, typename Visit>
  void search(const Test& may_matter, const Visit& visit) const {
    tree_.search(may_matter, [&](std::uint32_t run) {
      for (std::uint32_t id = run_starts_[run]; id < run_starts_[run + 1]; ++id) visit(id);
    });
  }

  // A stretch is a sequence of one feature's segments that keeps within `tolerance` of its chord.
  // Each run is a whole number of stretches.
  [[nodiscard]] bool starts_stretch(std::uint32_t id, double tolerance) const {
    return bends_[id] > tolerance;
  }

  // One past the last segment of the stretch.
  [[nodiscard]] std::uint32_t stretch_end(std::uint32_t id, double tolerance) const {
    do {
      ++id;
    } while (!starts_stretch(id, tolerance));
    return id;
  }

  [[nodiscard]] double distance_to_stretch(Point point, std::uint32_t first,
                                           double tolerance) const;

 private:
  void rank_bends(std::uint32_t begin, std::uint32_t end, double most);

  std::span<const Segment> segments_;
  std::vector<std::uint32_t> run_starts_;  // Ends with the number of segments.

  // The tolerance from which a segment's start is left out. Infinite between runs.
  std::vector<double> bends_;
  BoxTree tree_;
};

// Measured from `point` as the origin, so that large coordinates cost no precision.
inline double distance_to(Point point, const Segment& segment) {
  return length(nearest_point({segment.from - point, segment.to - point}, {}));
}

}  // namespace svd::detail::raster
