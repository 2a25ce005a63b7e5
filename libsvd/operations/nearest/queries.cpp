#include "operations/nearest/queries.hpp"

#include "base/box.hpp"
#include "base/progress.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {

bool QueryReader::read(std::vector<Query>& batch, std::size_t most) {
  batch.clear();
  std::size_t vertices = 0;
  for (Feature feature; vertices < most && points_.next(feature); ++vertices) {
    if (batch.size() % 256 == 0) tell_progress(heed_cancel_, 0);
    Shape& shape = feature.shape;
    const std::size_t first = batch.size();
    if (shape.points.size() > 1 && shape.lines.empty() && shape.polygons.empty()) {
      for (const Point point : shape.points)
        batch.push_back({count_++, feature.fid, feature.record, {.points = {point}}});
    } else {
      batch.push_back({count_++, feature.fid, feature.record, std::exchange(shape, {})});
    }
    for (Query& query : std::span(batch).subspan(first)) {
      project(query, feature.layer);
      if (!batch[first].in_plane.is_empty()) query.origin = first_point(batch[first].in_plane);
      query.shape.for_each_run([&](const std::vector<Point>& run) { vertices += run.size(); });
    }
  }
  if (batch.empty()) points_.warn_if_far(closest_, bounds_);
  return !batch.empty();
}

// One stray feature, such as a failed geocode, must not stop the rest.
void QueryReader::project(Query& query, std::uint32_t layer) {
  try {
    query.in_plane = query.shape;
    projection_.to_plane(query.in_plane);
  } catch (const InputError&) {
    query.in_plane = {};
    points_.reject(layer, query.fid, "is too far from the source to be measured", query.shape);
  }
  if (query.in_plane.is_empty()) return;
  const Box box = bounds_of(query.in_plane);
  const Point nearest = bounds_.min - offset_from(box, bounds_.min);
  const auto square_to = [&](Point point) { return squared_distance({point, point}, bounds_); };
  if (closest_.empty() || square_to(nearest) < square_to(closest_[0])) closest_ = {nearest};
}

}  // namespace svd::detail
