#include "svd/cells.hpp"

#include <cmath>
#include <string>

#include "diagram/parallel.hpp"
#include "shapes/ground.hpp"
#include "shapes/region.hpp"

namespace svd {
namespace {

void check_limits(const CellLimits& limits) {
  if (!(limits.max_distance >= 0) || !(limits.tolerance >= 0)) {
    throw UsageError("a cell's greatest distance and tolerance must be numbers, and not negative");
  }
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
  detail::run_to_the_end([&] { ground_ = std::make_unique<detail::Ground>(diagram); });
}

Cells::Cells(Cells&& other) noexcept = default;
Cells& Cells::operator=(Cells&& other) noexcept = default;
Cells::~Cells() = default;

std::vector<CellPart> Cells::of(std::span<const InputId> inputs, const CellLimits& limits) const {
  check_limits(limits);
  detail::Claims claims;
  for (const InputId input : inputs) {
    if (input >= input_count_) {
      throw UsageError("there is no input " + std::to_string(input) + "; the diagram has " +
                       std::to_string(input_count_));
    }
    claims.add(input, 0, 0);
  }
  const detail::Region region(limits.box.value_or(Box{}));
  const detail::GroundOptions options{.max_distance = limits.max_distance,
                                      .region = limits.box ? &region : nullptr,
                                      .tolerance = limits.tolerance};
  std::vector<detail::Area> areas;
  detail::run_to_the_end([&] { areas = ground_->areas(claims, options); });
  std::vector<CellPart> parts;
  for (detail::Area& area : areas) {
    for (detail::Polygon& polygon : area.polygons) {
      parts.push_back({std::move(polygon.shell), std::move(polygon.holes)});
    }
  }
  return parts;
}

}  // namespace svd
