// Where the source's segments lie, in little memory, and the tiles that share them out.
//
// *Blocks* are boxes that together hold every point of every segment, so an area outside them all
// is known to be empty. *Tiles* are squares of a grid, quartered where they hold too much. A
// segment belongs to the tile in which it starts; but all those of a feature with polygons belong
// to the tile of its first point.
#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "job/source.hpp"
#include "tiles/storage/boxes.hpp"
#include "tiles/storage/bytes.hpp"

namespace svd::detail::tiles {

// A tile with more is split.
inline constexpr std::uint64_t most_tile_segments = 50'000;

// A square of the grid whose side is the tiles', halved `depth` times.
struct Square {
  std::int64_t depth = 0;
  std::int64_t row = 0;
  std::int64_t column = 0;

  friend auto operator<=>(const Square&, const Square&) = default;
};

Square square_at(Point point, double side, std::int64_t depth);

struct Block {
  Box box;
  std::uint64_t segments = 0;  // That belong to it.
};

struct Tile {
  Square square;
  Box box;  // Of its blocks.
  std::uint64_t segments = 0;
};

class Layout {
 public:
  class Builder;

  Layout() = default;
  explicit Layout(Unpacker& bytes);
  void pack(std::string& bytes) const;

  [[nodiscard]] double side() const { return side_; }
  [[nodiscard]] double block_side() const;
  [[nodiscard]] const Box& bounds() const { return bounds_; }
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  [[nodiscard]] const BoxTree& block_tree() const { return block_tree_; }
  [[nodiscard]] const std::vector<Tile>& tiles() const { return tiles_; }  // None is empty.

  // The square round a point that is not split, whether or not it is a tile.
  [[nodiscard]] Square leaf_at(Point point) const;

  // For a point at which a segment belongs. Throws InputError for another: the source has changed.
  [[nodiscard]] std::uint32_t tile_at(Point point) const;

  // Those of the blocks that intersect the box.
  [[nodiscard]] std::uint64_t segments_near(const Box& box) const;

  // The box with a margin that holds the nearest sites of most points in it. Only speed depends on
  // it.
  [[nodiscard]] Box with_margin(const Box& box) const;

 private:
  void index();

  double side_ = 0;
  std::int64_t block_depth_ = 0;
  Box bounds_;
  std::vector<Block> blocks_;
  std::vector<Tile> tiles_;
  std::vector<Square> splits_;  // Sorted, as are the tiles.
  BoxTree block_tree_;
};

// Blocks start tiny, and are joined four at a time whenever there are too many.
class Layout::Builder {
 public:
  // The features expected may be 0, for unknown.
  Builder(double side, std::int64_t expected_features)
      : side_(side), expected_features_(static_cast<std::uint64_t>(expected_features)) {}

  void add(const Shape& shape);

  // Doubles the side while there would be very many tiles with next to nothing in them. Throws
  // UsageError if they are too small even to count.
  [[nodiscard]] Layout finish();

 private:
  struct Hash {
    std::size_t operator()(const Square& square) const;
  };
  using Placed = std::pair<Square, Block>;

  [[nodiscard]] std::size_t most_blocks() const;
  void make_room_for(const Box& box);
  void coarsen();
  void widen_empty_tiles();
  Block& block_at(Point point);
  void add_tiles(const Square& square, std::span<Placed> blocks, Layout& layout) const;

  double side_;
  std::uint64_t expected_features_;
  std::int64_t depth_ = 24;
  std::unordered_map<Square, Block, Hash> blocks_;
  std::pair<const Square, Block>* last_ = nullptr;
  std::uint64_t segments_ = 0;
  Box bounds_;
  bool has_overflowed_ = false;
};

[[noreturn]] void throw_changed_source();

}  // namespace svd::detail::tiles
