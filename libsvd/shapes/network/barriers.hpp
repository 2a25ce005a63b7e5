// Finds the places at which barriers block the roads.
#pragma once

#include <span>
#include <vector>

#include "base/box_tree.hpp"
#include "shapes/network/roads.hpp"
#include "shapes/polygon/polygon_finder.hpp"
#include "svd/diagram.hpp"
#include "svd/polygon.hpp"

namespace svd::detail::network {

// Where a point barrier blocks: on the road found nearest to it, and on any that overlaps it there.
// Input i of the diagram is roads[i].
std::vector<RoadPlace> blocks_at(std::span<const Road> roads, const Diagram& diagram,
                                 const Nearest& nearest);

// Lines and polygons that travel may not touch. Blocks on a polygon's outline close all the roads
// in it, so long as no travel starts there.
class Barriers {
 public:
  Barriers(const std::vector<Polyline>& lines, const MultiPolygon& polygons);

  [[nodiscard]] std::vector<RoadPlace> blocks_on(std::span<const Road> roads) const;
  [[nodiscard]] bool intersects(const Segment& way) const;
  [[nodiscard]] bool encloses(Point point) const { return !areas_.holders(point).empty(); }

 private:
  [[nodiscard]] std::vector<Point> contacts_with(const Segment& way) const;

  std::vector<Segment> sides_;
  PolygonFinder areas_;
  BoxTree side_tree_;
};

}  // namespace svd::detail::network
