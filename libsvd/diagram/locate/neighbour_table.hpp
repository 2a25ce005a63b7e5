// The diagram laid out for look-ups: one cache line for each site, with its geometry and
// neighbours.
//
// Walking the graph itself costs a cache miss for every edge of a cell; here a whole step costs
// about one. It is a filter: it answers only where doubles with an error bound leave no doubt, and
// otherwise says where the exact walk should go on. So a change need only strike out the sites
// that it touches.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "diagram/graph/graph.hpp"
#include "diagram/locate/cell_trees.hpp"

namespace svd::detail {

class NeighbourTable {
 public:
  // The graph must have two sites.
  NeighbourTable(const Graph& graph, const CellTrees& trees, int threads);

  struct Arrival {
    std::uint32_t site = 0;
    InputId owner = none;            // Known just if `site` is surely the one nearest site.
    const Segment* whole = nullptr;  // Then, if the site is a point or all of its input: its ends.
  };

  // Starts from any site of the graph, even one that is newer than the table.
  [[nodiscard]] Arrival walk(std::uint32_t site, Point query) const;

  void strike_out(std::uint32_t site);

  // Whether so much has changed that the table should be made again.
  [[nodiscard]] bool is_worn() const { return struck_count_ > rows_.size() / 4; }

 private:
  enum Flag : std::uint8_t {
    is_segment = 1,
    is_whole = 2,
    is_left_to_exact_walk = 4,  // Struck out, or it has a cell tree.
    is_beside_tree = 8,
    has_overflow = 16,
  };

  // The neighbours come in three runs. First those that it is joined to: a segment's two ends, or a
  // point's segments. Then the others, for a segment those on its left before those on its right.
  // Each is given by how far its row is from this one, which along the curve is seldom far.
  struct alignas(64) Row {
    Segment ends;
    InputId lowest_input;
    std::uint8_t flags;
    std::array<std::uint8_t, 3> run_ends;
    union {
      std::array<std::int16_t, 12> neighbours;
      std::uint32_t overflow_start;  // If they are too many or too far.
    };
  };

  static constexpr std::size_t rows_per_chunk = 1 << 14;

  void fill_row(const Graph& graph, const CellTrees& trees, std::uint32_t index);
  void store_neighbours(std::uint32_t index, std::span<const std::int32_t> offsets);

  class Step;

  FlatVector<Row> rows_;
  std::vector<std::vector<std::int32_t>> overflow_;  // For each chunk of rows.
  double extent_ = 0;                                // The size of the largest coordinate.
  std::size_t struck_count_ = 0;
};

}  // namespace svd::detail
