#include "raster/areas.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <unordered_map>

#include "base/segment_intersection.hpp"

namespace svd::detail::raster {

Areas::Areas(const RasterSites& sites, const SegmentIndex& index) : sites_(sites), index_(index) {
  if (sites.areas.empty()) return;
  std::unordered_map<std::uint32_t, Box> boxes;
  for (const std::uint32_t feature : sites.areas) boxes[feature];
  for (std::size_t id = 0; id < sites.segments.size(); ++id) {
    if (const auto found = boxes.find(sites.features[id]); found != boxes.end()) {
      found->second.include(sites.segments[id].from);
      found->second.include(sites.segments[id].to);
    }
  }
  for (const auto& [feature, box] : boxes) {
    if (box.is_empty()) continue;
    features_.push_back(feature);
    boxes_.push_back(box);
  }
  tree_ = BoxTree(boxes_);
}

void Areas::fill(const Tile& tile, double max_distance, double error, Raster& raster) const {
  if (tree_.is_empty()) return;
  tbb::parallel_for(0, tile.height, [&](int row) {
    // No boundary comes into this circle, so all of it is in one area.
    Circle clear{{}, 0};
    std::uint32_t area = no_feature;
    for (int column = 0; column < tile.width; ++column) {
      const std::size_t pixel = tile.offset(column, row);
      const Point centre = tile.centres[pixel];
      if (!is_in_plane(centre)) continue;
      if (distance(centre, clear.center) >= clear.radius) area = area_at(centre);
      clear = {centre, std::min(raster.distances[pixel], max_distance) - error};
      if (area == no_feature) continue;
      raster.features[pixel] = area;
      raster.distances[pixel] = 0;
    }
  });
}

std::uint32_t Areas::area_at(Point point) const {
  std::uint32_t lowest = no_feature;
  tree_.search([&](const Box& box) { return box.contains(point); },
               [&](std::uint32_t area) {
                 if (features_[area] < lowest && holds(area, point)) lowest = features_[area];
               });
  return lowest;
}

// By the parity of the crossings of a ray to the right.
bool Areas::holds(std::size_t area, Point point) const {
  const double right = boxes_[area].max.x;
  bool is_inside = false;
  index_.search(
      [&](const Box& box) {
        return box.min.y <= point.y && point.y < box.max.y && point.x <= box.max.x &&
               box.min.x <= right;
      },
      [&](std::uint32_t id) {
        if (sites_.features[id] == features_[area] && ray_crosses(point, sites_.segments[id]))
          is_inside = !is_inside;
      });
  return is_inside;
}

}  // namespace svd::detail::raster
