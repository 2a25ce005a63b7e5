#include "diagram/locate/start_grid.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "base/vector2.hpp"

namespace svd::detail {

StartGrid::StartGrid(const Graph& graph, const Search& search, int threads) {
  const auto for_each_point = [&](const auto& visit) {
    for (std::uint32_t index = 1; index < graph.site_limit(); ++index) {
      if (!graph.sites.ref(index).is_segment()) visit(graph.sites.records[index].xy);
    }
  };
  Box box;
  for_each_point([&](Point place) { box.include(place); });
  const double wanted = graph.site_limit() / 16.0 + 1;
  const double size = std::max({std::sqrt(box.width() * box.height() / wanted),
                                std::max(box.width(), box.height()) / wanted, 1e-100});
  corner_ = box.min;
  scale_ = 1 / size;
  columns_ = static_cast<std::size_t>(box.width() * scale_) + 1;
  rows_ = static_cast<std::size_t>(box.height() * scale_) + 1;

  squares_.resize(columns_ * rows_);
  for_each_point([&](Point place) { ++squares_[square_at(position(place))].side; });
  std::uint32_t count = 0;
  for (Square& square : squares_) {
    square = {count, static_cast<std::uint32_t>(std::sqrt(square.side / 4.0)) + 2};
    count += square.side * square.side;
  }
  starts_.resize(count);

  const auto fill = [&](std::size_t first, std::size_t last) {
    std::uint32_t start = 0;
    for (std::size_t index = first; index < last; ++index) {
      const Square square = squares_[index];
      const std::size_t coarse_row = index / columns_;
      const Point origin{static_cast<double>(index % columns_), static_cast<double>(coarse_row)};
      for (std::uint32_t row = 0; row < square.side; ++row) {
        for (std::uint32_t step = 0; step < square.side; ++step) {
          const std::uint32_t column = row % 2 == 0 ? step : square.side - 1 - step;
          const Point middle = origin + Point{column + 0.5, row + 0.5} * (1.0 / square.side);
          start = search(corner_ + middle * size, start);
          starts_[square.first + row * square.side + column] = start;
        }
      }
    }
  };
  run_in_chunks(squares_.size(), threads, fill, 1024);
}

Point StartGrid::position(Point place) const {
  const Point raw = (place - corner_) * scale_;
  return {std::clamp(raw.x, 0.0, static_cast<double>(columns_) - 1e-6),
          std::clamp(raw.y, 0.0, static_cast<double>(rows_) - 1e-6)};
}

std::uint32_t StartGrid::start_for(Point query) const {
  const Point at = position(query);
  const Square square = squares_[square_at(at)];
  const auto fine = [&](double coarse) {
    const double within = coarse - static_cast<double>(static_cast<std::int64_t>(coarse));
    return std::min(static_cast<std::uint32_t>(within * square.side), square.side - 1);
  };
  return starts_[square.first + fine(at.y) * square.side + fine(at.x)];
}

}  // namespace svd::detail
