#include "tiles/storage/layout.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/message.hpp"
#include "base/sorting.hpp"
#include "svd/error.hpp"

namespace svd::detail::tiles {
namespace {

constexpr std::size_t most_tiles = 1'000'000;
constexpr std::uint64_t segments_per_block = 64;
constexpr double farthest_square = 0x1p52;

double power_of_two(std::int64_t exponent) {
  return static_cast<double>(std::uint64_t{1} << static_cast<std::uint64_t>(exponent));
}

Square ancestor(const Square& square, std::int64_t depth) {
  // NOLINTNEXTLINE(hicpp-signed-bitwise): the shift rounds down, as the grid does.
  return {depth, square.row >> (square.depth - depth), square.column >> (square.depth - depth)};
}

// Calls `visit` for each square of a depth that has some of the blocks, with those blocks.
template <typename Placed, typename Visit>
void visit_squares(std::span<Placed> blocks, std::int64_t depth, const Visit& visit) {
  const auto square_of = [&](const Placed& placed) { return ancestor(placed.first, depth); };
  std::ranges::sort(blocks, {}, square_of);
  while (!blocks.empty()) {
    const Square square = square_of(blocks.front());
    const std::size_t count = std::ranges::equal_range(blocks, square, {}, square_of).size();
    visit(square, blocks.first(count));
    blocks = blocks.subspan(count);
  }
}

}  // namespace

Square square_at(Point point, double side, std::int64_t depth) {
  // The factor is exact, so the squares of all depths nest.
  const auto number = [&, factor = power_of_two(depth)](double value) {
    return static_cast<std::int64_t>(
        std::floor(std::clamp(value / side * factor, -2 * farthest_square, 2 * farthest_square)));
  };
  return {depth, number(point.y), number(point.x)};
}

void throw_changed_source() {
  throw InputError(
      "the source gave other features through its spatial index than when it was read in order; "
      "it has changed meanwhile, or its index is out of date");
}

Layout::Layout(Unpacker& bytes)
    : side_(bytes.take<double>()),
      block_depth_(bytes.take<std::int64_t>()),
      bounds_(bytes.take<Box>()),
      blocks_(bytes.take_list<Block>()),
      tiles_(bytes.take_list<Tile>()),
      splits_(bytes.take_list<Square>()) {
  index();
}

void Layout::pack(std::string& bytes) const {
  put(bytes, side_);
  put(bytes, block_depth_);
  put(bytes, bounds_);
  put_list(bytes, blocks_);
  put_list(bytes, tiles_);
  put_list(bytes, splits_);
}

void Layout::index() {
  std::vector<Box> boxes(blocks_.size());
  std::ranges::transform(blocks_, boxes.begin(), &Block::box);
  block_tree_ = BoxTree(boxes);
}

double Layout::block_side() const { return side_ / power_of_two(block_depth_); }

Square Layout::leaf_at(Point point) const {
  const Square finest = square_at(point, side_, block_depth_);
  std::int64_t depth = 0;
  while (std::ranges::binary_search(splits_, ancestor(finest, depth))) ++depth;
  return ancestor(finest, depth);
}

std::uint32_t Layout::tile_at(Point point) const {
  const auto found = std::ranges::equal_range(tiles_, leaf_at(point), {}, &Tile::square);
  if (found.empty()) throw_changed_source();
  return static_cast<std::uint32_t>(found.begin() - tiles_.begin());
}

std::uint64_t Layout::segments_near(const Box& box) const {
  std::uint64_t count = 0;
  block_tree_.search([&](const Box& node) { return intersects(node, box); },
                     [&](std::uint32_t block) { count += blocks_[block].segments; });
  return count;
}

Box Layout::with_margin(const Box& box) const {
  constexpr double spacings = 3;
  constexpr int most_halvings = 8;
  const std::uint64_t inside = segments_near(box);
  const double longer = std::max(box.width(), box.height());
  double margin = longer * std::min(0.125, spacings / std::sqrt(static_cast<double>(inside + 1)));
  // A wide, empty tile may lie beside a city.
  for (int i = 0; i < most_halvings; ++i, margin /= 2) {
    if (segments_near(grown(box, margin)) <= inside + most_tile_segments) break;
  }
  return grown(box, margin);
}

std::size_t Layout::Builder::Hash::operator()(const Square& square) const {
  return static_cast<std::size_t>(square.row) * 0x9e3779b97f4a7c15U +
         static_cast<std::size_t>(square.column);
}

// Joining cannot be undone, and the first features may lie all over the map. So until the end, this
// allows as many blocks as the whole source is likely to need.
std::size_t Layout::Builder::most_blocks() const {
  const auto likely =
      std::max<std::uint64_t>({segments_ / segments_per_block, expected_features_ / 8, 1U << 15U});
  return std::min<std::uint64_t>({segments_ + 1024, likely, most_tiles});
}

void Layout::Builder::coarsen() {
  --depth_;
  std::unordered_map<Square, Block, Hash> joined;
  for (const auto& [square, block] : blocks_) {
    Block& parent = joined[ancestor(square, depth_)];
    include(parent.box, block.box);
    parent.segments += block.segments;
  }
  blocks_ = std::move(joined);
  last_ = nullptr;
}

void Layout::Builder::make_room_for(const Box& box) {
  const auto fits = [&](std::size_t most) {
    const double per_unit = power_of_two(depth_) / side_;
    return blocks_.size() <= most && size_of(box) * per_unit < farthest_square &&
           std::max(box.width(), box.height()) * per_unit <= static_cast<double>(most);
  };
  while (depth_ > 0 && !fits(most_blocks())) coarsen();
  has_overflowed_ = has_overflowed_ || (depth_ == 0 && !fits(most_tiles));
}

Block& Layout::Builder::block_at(Point point) {
  const Square square = square_at(point, side_, depth_);
  if (last_ == nullptr || last_->first != square) last_ = &*blocks_.try_emplace(square).first;
  return last_->second;
}

void Layout::Builder::add(const Shape& shape) {
  std::optional<Point> first;
  const auto add_segment = [&](const Segment& segment) {
    make_room_for(box_of(segment));
    if (has_overflowed_) return;
    if (!first) first = segment.from;
    const Point start = shape.polygons.empty() ? segment.from : *first;
    Block& owner = block_at(start);
    owner.box.include(start);
    ++owner.segments;
    ++segments_;
    include(bounds_, box_of(segment));
    visit_pieces(segment, side_ / power_of_two(depth_), [&](const Box& piece) {
      include(block_at((piece.min + piece.max) * 0.5).box, piece);
    });
  };
  // The same segments as in a FeatureSet.
  shape.for_each_run([&](const std::vector<Point>& run) {
    if (&run == &shape.points) {
      for (const Point point : run) add_segment({point, point});
      return;
    }
    const std::uint64_t before = segments_;
    for (std::size_t i = 1; i < run.size(); ++i) {
      if (run[i - 1] != run[i]) add_segment({run[i - 1], run[i]});
    }
    if (segments_ == before && !run.empty()) add_segment({run.front(), run.front()});
  });
}

void Layout::Builder::add_tiles(const Square& square, std::span<Placed> blocks,
                                Layout& layout) const {
  Tile tile{square, {}};
  for (const auto& [place, block] : blocks) {
    include(tile.box, block.box);
    tile.segments += block.segments;
  }
  if (tile.segments > most_tile_segments && square.depth < depth_) {
    layout.splits_.push_back(square);
    visit_squares(blocks, square.depth + 1, [&](const Square& quarter, std::span<Placed> some) {
      add_tiles(quarter, some, layout);
    });
  } else if (tile.segments > 0) {
    layout.tiles_.push_back(tile);
  }
}

// Each tile costs a diagram of its surroundings and some files, however little it holds.
void Layout::Builder::widen_empty_tiles() {
  constexpr std::uint64_t least_segments_per_tile = 100;
  std::vector<Square> squares;
  for (const auto& [square, block] : blocks_) {
    if (block.segments > 0) squares.push_back(ancestor(square, 0));
  }
  // The size that was asked for gets more leeway than one of our own choosing.
  for (std::uint64_t few_tiles = 500;; side_ *= 2, ++depth_, few_tiles = 100) {
    sort_unique(squares);
    if (squares.size() <= std::max(few_tiles, segments_ / least_segments_per_tile)) break;
    for (Square& square : squares) square = ancestor({1, square.row, square.column}, 0);
  }
  std::unordered_map<Square, Block, Hash> deeper;
  for (const auto& [square, block] : blocks_) deeper[{depth_, square.row, square.column}] = block;
  blocks_ = std::move(deeper);
  last_ = nullptr;
}

Layout Layout::Builder::finish() {
  if (has_overflowed_) {
    throw UsageError(
        "{tile} is too small for this source: there would be over a million tiles. Give a larger "
        "size, with a unit if need be, such as 10km"_msg);
  }
  widen_empty_tiles();
  while (depth_ > 0 && blocks_.size() > segments_ / segments_per_block + 16) coarsen();
  Layout layout;
  layout.side_ = side_;
  layout.block_depth_ = depth_;
  layout.bounds_ = bounds_;
  std::vector<Placed> blocks(blocks_.begin(), blocks_.end());
  std::ranges::sort(blocks, {}, &Placed::first);
  for (const auto& [square, block] : blocks) layout.blocks_.push_back(block);
  visit_squares(std::span(blocks), 0, [&](const Square& square, std::span<Placed> some) {
    add_tiles(square, some, layout);
  });
  std::ranges::sort(layout.tiles_, {}, &Tile::square);
  std::ranges::sort(layout.splits_);
  layout.index();
  return layout;
}

}  // namespace svd::detail::tiles
