// A short cut into the lowest level of the hierarchy, for queries that come in no order: a grid, as
// fine as the sites are dense, that names the site nearest to the middle of each of its squares.
//
// After a few changes to the graph, nearly all its answers are still good places to start.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "diagram/graph/graph.hpp"

namespace svd::detail {

class StartGrid {
 public:
  // Given a place and the index of a site near it (or 0), gives that of the nearest.
  using Search = std::function<std::uint32_t(Point, std::uint32_t)>;

  // The graph must have a site.
  StartGrid(const Graph& graph, const Search& search, int threads);

  // The index that a site had when the grid was made.
  [[nodiscard]] std::uint32_t start_for(Point query) const;

 private:
  // A square of the coarse grid, itself cut into `side` by `side`.
  struct Square {
    std::uint32_t first = 0;
    std::uint32_t side = 0;
  };

  // In squares of the coarse grid, and inside it.
  [[nodiscard]] Point position(Point place) const;
  [[nodiscard]] std::size_t square_at(Point position) const {
    return static_cast<std::size_t>(position.y) * columns_ + static_cast<std::size_t>(position.x);
  }

  Point corner_;
  double scale_ = 0;
  std::size_t columns_ = 1;
  std::size_t rows_ = 1;
  std::vector<Square> squares_;
  FlatVector<std::uint32_t> starts_;
};

}  // namespace svd::detail
