#include "operations/axes/pin_source.hpp"

#include <algorithm>

namespace svd::detail {

PinSource::PinSource(Source* source) : source_(source) {
  if (source == nullptr) return;
  std::vector<Box> boxes;
  for (Feature feature; source->next(feature);) {
    if (feature.shape.points.empty()) {
      source->reject(feature.layer, feature.fid, "is not a point", feature.shape);
    }
    for (const Point point : feature.shape.points) {
      pins_.push_back({point, feature.layer, feature.fid});
      boxes.push_back({point, point});
    }
  }
  if (pins_.empty()) {
    throw InputError(source->name() + " has no points for centre lines to run from or to");
  }
  tree_.assign(boxes);
  is_used_ = std::vector<std::atomic<bool>>(pins_.size());
}

std::vector<std::uint32_t> PinSource::candidates(const PlacedPolygon& placed,
                                                 std::vector<Point>& points) const {
  if (pins_.empty()) return {};
  // No local width is more than the box's shorter side.
  const Box box = box_around(placed.polygon.shell);
  const Box window =
      placed.projection.source_window(grown(box, std::min(box.width(), box.height()) / 2));
  std::vector<std::uint32_t> numbers;
  for (const double turn : {0.0, -360.0, 360.0}) {
    if (turn != 0 && !source_->crs().is_geographic()) break;
    tree_.visit_intersecting({window.min + Point{turn, 0}, window.max + Point{turn, 0}},
                             [&](std::uint32_t number) { numbers.push_back(number); });
  }
  std::sort(numbers.begin(), numbers.end());
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  for (const std::uint32_t number : numbers) points.push_back(pins_[number].point);
  placed.projection.to_plane(points);
  return numbers;
}

void PinSource::reject_unused() const {
  for (std::size_t i = 0; i < pins_.size(); ++i) {
    if (is_used_[i]) continue;
    source_->reject(pins_[i].layer, pins_[i].fid,
                    "is not in or beside any polygon, so no line runs to it",
                    {.points = {pins_[i].point}});
  }
}

}  // namespace svd::detail
