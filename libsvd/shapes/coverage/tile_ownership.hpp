// The part of a diagram's boundaries that one tile draws.
#pragma once

#include <utility>
#include <vector>

#include "svd/diagram.hpp"

namespace svd::detail::coverage {

// Each site goes with one input, and each edge with one of its sites. Diagrams that number their
// inputs in the same order agree on both, so their shares add up to the whole, with nothing twice.
struct TileOwnership {
  std::vector<InputId> owners;  // By site: its lowest input, or else the lowest that ends there.
  std::vector<bool> is_drawn;   // By input.

  [[nodiscard]] bool holds(SiteId site) const { return is_drawn[owners[index(site)]]; }

  // Whether the edge between two sites goes with the first.
  [[nodiscard]] bool comes_first(SiteId site, SiteId other) const {
    return other == site_at_infinity ||
           std::pair(owners[index(site)], site) < std::pair(owners[index(other)], other);
  }
  [[nodiscard]] bool holds_edge(SiteId left, SiteId right) const {
    return holds(comes_first(left, right) ? left : right);
  }
};

}  // namespace svd::detail::coverage
