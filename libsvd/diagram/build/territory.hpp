// The sites that one of several inserters has to itself.
//
// A confined inserter enters only triangles whose three sites are in its territory. Their
// neighbours have two sites in it, so no other confined inserter can enter those, or be next to
// them.
#pragma once

#include <cstdint>

#include "diagram/graph/graph.hpp"

namespace svd::detail {

class Territory {
 public:
  // Every site.
  Territory() = default;

  // A run of indices, which must leave out 0.
  Territory(std::uint32_t first, std::uint32_t count) : first_(first), count_(count) {}

  // The points in a box, without its top and right sides, and the segments that start at those. A
  // split leaves a segment its start, so no site ever changes hands.
  Territory(const SiteTable& table, const Box& box)
      : first_(1), count_(max_sites), table_(&table), box_(box) {}

  [[nodiscard]] bool is_confined() const { return first_ != 0; }
  [[nodiscard]] std::uint32_t first_index() const { return first_; }

  [[nodiscard]] bool holds(SiteRef site) const {
    return site.index() - first_ < count_ && (table_ == nullptr || is_in_box(site));
  }
  [[nodiscard]] bool holds(const Triangle& triangle) const {
    return holds(triangle.sites[0]) && holds(triangle.sites[1]) && holds(triangle.sites[2]);
  }

 private:
  [[nodiscard]] bool is_in_box(SiteRef site) const {
    const Point start = (*table_)[(*table_)[site].from].xy;
    return start.x >= box_.min.x && start.x < box_.max.x && start.y >= box_.min.y &&
           start.y < box_.max.y;
  }

  std::uint32_t first_ = 0;
  std::uint32_t count_ = none;
  const SiteTable* table_ = nullptr;
  Box box_;
};

}  // namespace svd::detail
