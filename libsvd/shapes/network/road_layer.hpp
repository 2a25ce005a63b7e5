// Whole lines as roads: one for each of their segments.
#pragma once

#include "shapes/features/segment_set.hpp"
#include "shapes/network/roads.hpp"
#include "svd/service_area.hpp"

namespace svd::detail::network {

// So much cost for so much length. Dividing last keeps round figures exact.
struct Pace {
  double cost = 1;
  double length = 1;

  [[nodiscard]] double cost_of(double part) const { return part > 0 ? part * cost / length : 0; }
};

struct RoadLayer {
  std::vector<Road> roads;
  std::vector<const Part*> parts;  // Of each road.
  std::vector<RoadPlace> ends;     // Where the lines begin and end.

  // The features must outlive this.
  void add(const SegmentSet& features, const Part& part, Pace pace, Direction direction,
           bool gives_access) {
    ends.push_back({static_cast<RoadId>(roads.size()), 0});
    for (const Segment& line : features.segments_of(part)) {
      const double cost = pace.cost_of(distance(line.from, line.to));
      roads.push_back({line, direction == Direction::backward ? never : cost,
                       direction == Direction::forward ? never : cost, gives_access});
      parts.push_back(&part);
    }
    ends.push_back({static_cast<RoadId>(roads.size() - 1), roads.back().length()});
  }

  [[nodiscard]] bool continues(RoadId road) const { return parts[road] == parts[road - 1]; }
};

}  // namespace svd::detail::network
