#include "raster/segment_index.hpp"

#include <tbb/parallel_for.h>

namespace svd::detail::raster {

SegmentIndex::SegmentIndex(const RasterSites& sites)
    : segments_(sites.segments),
      bends_(sites.segments.size() + 1, std::numeric_limits<double>::infinity()) {
  constexpr std::uint32_t longest_run = 8;
  std::vector<Box> boxes;
  for (std::uint32_t id = 0; id < segments_.size(); ++id) {
    if (id == 0 || id - run_starts_.back() == longest_run ||
        segments_[id].from != segments_[id - 1].to ||
        sites.features[id] != sites.features[id - 1]) {
      run_starts_.push_back(id);
      boxes.emplace_back().include(segments_[id].from);
    }
    boxes.back().include(segments_[id].to);
  }
  run_starts_.push_back(static_cast<std::uint32_t>(segments_.size()));
  tree_ = BoxTree(boxes);
  tbb::parallel_for(std::size_t{0}, boxes.size(), [&](std::size_t run) {
    rank_bends(run_starts_[run], run_starts_[run + 1], std::numeric_limits<double>::infinity());
  });
}

// Douglas and Peucker's simplification, for every tolerance at once.
void SegmentIndex::rank_bends(std::uint32_t begin, std::uint32_t end, double most) {
  if (end - begin < 2) return;
  const Segment chord{segments_[begin].from, segments_[end - 1].to};
  std::uint32_t farthest = begin + 1;
  double bend = 0;
  for (std::uint32_t id = begin + 1; id < end; ++id) {
    if (const double away = distance_to(segments_[id].from, chord); away > bend) {
      bend = away;
      farthest = id;
    }
  }
  bends_[farthest] = std::min(bend, most);
  rank_bends(begin, farthest, bends_[farthest]);
  rank_bends(farthest, end, bends_[farthest]);
}

double SegmentIndex::distance_to_stretch(Point point, std::uint32_t first, double tolerance) const {
  double least = distance_to(point, segments_[first]);
  for (std::uint32_t id = first + 1; !starts_stretch(id, tolerance); ++id) {
    least = std::min(least, distance_to(point, segments_[id]));
  }
  return least;
}

std::uint32_t SegmentIndex::nearest(Point point) const {
  std::uint32_t best = 0;
  double least = std::numeric_limits<double>::infinity();
  tree_.search_near(point, [&](std::uint32_t run) {
    for (std::uint32_t id = run_starts_[run]; id < run_starts_[run + 1]; ++id) {
      const Point offset = point - nearest_point(segments_[id], point);
      if (dot(offset, offset) < least) {
        least = dot(offset, offset);
        best = id;
      }
    }
    return least;
  });
  return best;
}

}  // namespace svd::detail::raster
