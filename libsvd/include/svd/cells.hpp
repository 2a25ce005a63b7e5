// The cell of one feature as polygons, without making anybody else's. Link svd::shapes.
//
// A feature is any set of inputs, and its cell the area nearer to them than to any other input,
// with ties settled as in Diagram::nearest.
//
// Guarantees
//  - The polygons are valid, and the same however the diagram was built.
//  - After the first, a call costs in proportion to the boundary of the cell asked for.
//  - Const functions may be called from many threads at once.
//
//   const svd::Cells cells(diagram);
//   const std::vector<svd::InputId> road{4, 5, 6};
//   for (const svd::CellPart& part : cells.of(road, {.box = window})) draw(part.shell, part.holes);
#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "svd/diagram.hpp"
#include "svd/geometry.hpp"

namespace svd {

// Each ring's last point repeats its first. The shell runs anticlockwise, and holes clockwise.
struct CellPart {
  std::vector<Point> shell;
  std::vector<std::vector<Point>> holes;
};

// A cell may be unbounded, so it needs a box or a greatest distance, or both.
struct CellLimits {
  std::optional<Box> box{};
  double max_distance = std::numeric_limits<double>::infinity();

  // How far a chord may stray from a curved boundary. 0 means a thousandth of the local distance.
  double tolerance = 0;
};

namespace detail {
class Coverage;
}

class Cells {
 public:
  // Takes one pass over the diagram, which must outlive this. After an insertion, make a new one.
  explicit Cells(const Diagram& diagram);
  explicit Cells(Diagram&&) = delete;
  Cells(Cells&& other) noexcept;
  Cells& operator=(Cells&& other) noexcept;
  ~Cells();

  // Empty if the inputs own no area within the limits. Throws UsageError for an input that the
  // diagram lacks, or limits that are missing, negative or not numbers.
  [[nodiscard]] std::vector<CellPart> of(std::span<const InputId> inputs,
                                         const CellLimits& limits) const;

 private:
  std::size_t input_count_;
  std::unique_ptr<detail::Coverage> coverage_;
};

}  // namespace svd
