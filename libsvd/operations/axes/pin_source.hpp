// The points of -start or -end.
#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include "base/box_tree.hpp"
#include "operations/axes/polygon_work.hpp"

namespace svd::detail {

class PinSource {
 public:
  // Null gives no points. Otherwise the source must outlive this.
  explicit PinSource(Source* source);

  // Adds to `points`, in the polygon's plane, those that may be near it, and returns their numbers.
  // Any thread may use these two.
  std::vector<std::uint32_t> candidates(const PlacedPolygon& placed,
                                        std::vector<Point>& points) const;
  void mark_used(std::uint32_t number) { is_used_[number] = true; }

  void reject_unused() const;

 private:
  struct Pin {
    Point point;
    std::uint32_t layer = 0;
    std::int64_t fid = 0;
  };

  Source* source_;
  std::vector<Pin> pins_;
  BoxTree tree_;
  std::vector<std::atomic<bool>> is_used_;
};

}  // namespace svd::detail
