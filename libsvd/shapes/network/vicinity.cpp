#include "shapes/network/vicinity.hpp"

#include <cmath>

#include "base/box_tree.hpp"

namespace svd::detail::network {
namespace {

// The cells of a grid that some box intersects. Each box and each question takes constant time.
class CoveredCells {
 public:
  CoveredCells(const Box& extent, std::size_t side, std::span<const Box> boxes, double margin)
      : extent_(extent), side_(side), sums_((side + 1) * (side + 1)) {
    for (const Box& box : boxes) {
      const auto [west, south, east, north] = range_of(grown(box, margin));
      ++sums_[at(west, south)];
      --sums_[at(east, south)];
      --sums_[at(west, north)];
      ++sums_[at(east, north)];
    }
    accumulate();  // Now the number of boxes over each cell.
    sums_.insert(sums_.begin(), at(1, 1), 0);
    for (int& count : sums_) count = std::min(count, 1);
    accumulate();  // And now that of covered cells to the south-west of each corner.
  }

  [[nodiscard]] bool intersects(const Box& box) const {
    const auto [west, south, east, north] = range_of(box);
    return sums_[at(east, north)] - sums_[at(west, north)] !=
           sums_[at(east, south)] - sums_[at(west, south)];
  }

 private:
  [[nodiscard]] std::size_t at(std::size_t x, std::size_t y) const { return y * (side_ + 1) + x; }

  // The east and north are excluded. What lies outside the grid counts as in its outermost cells.
  [[nodiscard]] std::array<std::size_t, 4> range_of(const Box& box) const {
    const auto cell_of = [&](double offset, double size) -> std::size_t {
      if (!(offset > 0)) return 0;
      if (offset >= size) return side_ - 1;
      return std::min(static_cast<std::size_t>(offset / size * static_cast<double>(side_)),
                      side_ - 1);
    };
    const Point low = box.min - extent_.min;
    const Point high = box.max - extent_.min;
    return {cell_of(low.x, extent_.width()), cell_of(low.y, extent_.height()),
            cell_of(high.x, extent_.width()) + 1, cell_of(high.y, extent_.height()) + 1};
  }

  void accumulate() {
    for (std::size_t y = 0; y <= side_; ++y) {
      int row = 0;
      for (std::size_t x = 0; x <= side_; ++x) {
        row += sums_[at(x, y)];
        sums_[at(x, y)] = row + (y > 0 ? sums_[at(x, y - 1)] : 0);
      }
    }
  }

  Box extent_;
  std::size_t side_;
  std::vector<int> sums_;
};

}  // namespace

std::vector<RoadId> roads_near(std::span<const Road> roads, std::span<const Box> boxes,
                               double reach) {
  Box extent;
  for (const Road& road : roads) include(extent, box_of(road.line));
  // A few cells for each road. The margin is a little wide, against rounding.
  const CoveredCells covered(extent, 1 + static_cast<std::size_t>(std::sqrt(2 * roads.size())),
                             boxes, 1.001 * reach);
  std::vector<RoadId> found;
  for (RoadId road = 0; road < roads.size(); ++road) {
    if (roads[road].gives_access && covered.intersects(box_of(roads[road].line)))
      found.push_back(road);
  }
  return found;
}

std::vector<RoadId> roads_round(std::span<const Road> roads, std::span<const Point> points,
                                double detour) {
  // The nearest road is no farther than the nearest of a sample of the vertices.
  constexpr std::size_t sample_step = 16;
  std::vector<Box> sample;
  for (std::size_t count = 0; const Road& road : roads) {
    if (road.gives_access && count++ % sample_step == 0)
      sample.push_back({road.line.from, road.line.from});
  }
  const BoxTree tree(sample);
  std::vector<Box> boxes;
  for (const Point point : points) {
    double least = infinity;
    tree.search_near(point, [&](std::uint32_t i) {
      return least = squared_distance({point, point}, sample[i]);
    });
    boxes.push_back(grown({point, point}, 1.001 * std::sqrt(least)));
  }
  return roads_near(roads, boxes, detour);
}

}  // namespace svd::detail::network
