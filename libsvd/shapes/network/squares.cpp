#include "shapes/network/squares.hpp"

#include "base/segment_intersection.hpp"

namespace svd::detail::network {
namespace {

bool stays_inside(const Segment& way, std::span<const Road> rings) {
  const Point middle = (way.from + way.to) * 0.5;
  bool is_inside = false;
  for (const Road& side : rings) {
    const Point corner = side.line.from;
    if (intersection_of(way, side.line) == Intersection::cross ||
        (corner != way.from && corner != way.to && lies_on(corner, way))) {
      return false;
    }
    is_inside = is_inside != ray_crosses(middle, side.line);
  }
  return is_inside;
}

}  // namespace

std::vector<Join> join_across(std::span<const Road> roads, std::span<const Square> squares) {
  struct Corner {
    Point point;
    RoadId road = 0;
    const Square* square = nullptr;
  };
  std::vector<Corner> corners;
  for (const Square& square : squares) {
    for (RoadId road = square.begin; road < square.end; ++road)
      corners.push_back({roads[road].line.from, road, &square});
  }
  if (corners.empty()) return {};
  std::ranges::sort(corners, is_before, &Corner::point);
  std::vector<bool> is_entrance(roads.size());
  for (RoadId road = 0; road < roads.size(); ++road) {
    for (const Point end : {roads[road].line.from, roads[road].line.to}) {
      for (const Corner& corner :
           std::ranges::equal_range(corners, end, is_before, &Corner::point)) {
        if (road < corner.square->begin || road >= corner.square->end)
          is_entrance[corner.road] = true;
      }
    }
  }

  std::vector<Join> joins;
  for (const Square& square : squares) {
    for (RoadId first = square.begin; first < square.end; ++first) {
      for (RoadId second = first + 1; is_entrance[first] && second < square.end; ++second) {
        const Segment way{roads[first].line.from, roads[second].line.from};
        if (is_entrance[second] &&
            stays_inside(way, roads.subspan(square.begin, square.end - square.begin)))
          joins.push_back(
              {{first, 0}, {second, 0}, square.pace.cost_of(distance(way.from, way.to))});
      }
    }
  }
  return joins;
}

}  // namespace svd::detail::network
