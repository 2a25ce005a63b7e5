#include "svd/cells.hpp"

#include <cmath>
#include <string>

#include "base/parallel.hpp"
#include "shapes/boundaries/region.hpp"
#include "shapes/coverage/coverage.hpp"
#include "shapes/public_support.hpp"

namespace svd {
namespace {

void check_limits(const CellLimits& limits) {
  detail::check_distance(limits.max_distance, "max_distance");
  detail::check_distance(limits.tolerance, "tolerance");
  if (!limits.box || limits.box->is_empty()) return;
  const Box& box = *limits.box;
  for (const double value : {box.min.x, box.min.y, box.max.x, box.max.y}) {
    if (!(std::abs(value) <= max_coordinate)) {
      throw UsageError("the corners of a cell's box must be numbers of at most 1e50");
    }
  }
}

}  // namespace

Cells::Cells(const Diagram& diagram) : input_count_(diagram.input_count()) {
  detail::run_to_the_end([&] { coverage_ = std::make_unique<detail::Coverage>(diagram); });
}

Cells::Cells(Cells&& other) noexcept = default;
Cells& Cells::operator=(Cells&& other) noexcept = default;
Cells::~Cells() = default;

std::vector<CellPart> Cells::of(std::span<const InputId> inputs, const CellLimits& limits) const {
  check_limits(limits);
  detail::Labelling labelling;
  for (const InputId input : inputs) {
    if (input >= input_count_) {
      throw UsageError("there is no input " + std::to_string(input) + "; the diagram has " +
                       std::to_string(input_count_));
    }
    labelling.add(input, 0, 0);
  }
  const detail::Region region(limits.box.value_or(Box{}));
  const detail::CoverageOptions options{.max_distance = limits.max_distance,
                                        .region = limits.box ? &region : nullptr,
                                        .tolerance = limits.tolerance};
  std::vector<detail::Area> areas;
  detail::run_to_the_end([&] { areas = coverage_->areas(labelling, options); });
  std::vector<CellPart> parts;
  for (detail::Area& area : areas) {
    for (Polygon& polygon : area.polygons) {
      parts.push_back({std::move(polygon.shell), std::move(polygon.holes)});
    }
  }
  return parts;
}

}  // namespace svd
