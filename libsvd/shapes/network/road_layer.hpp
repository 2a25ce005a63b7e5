// Whole lines as roads: one for each of their segments.
#pragma once

#include <functional>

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

// How a whole line is travelled.
struct Passage {
  std::optional<Pace> forward = Pace();  // None if that direction is closed.
  std::optional<Pace> backward = Pace();
  bool gives_access = true;
  std::optional<double> level{};  // It joins lines of other levels only where both end.

  void restrict_to(Direction direction) {
    if (direction == Direction::forward) backward.reset();
    if (direction == Direction::backward) forward.reset();
  }
  [[nodiscard]] bool is_closed() const { return !forward && !backward; }
};

struct RoadLayer {
  FlatVector<Road> roads;
  std::vector<const Part*> parts;  // Of each road.
  std::vector<RoadPlace> ends;     // Where the lines begin and end.

  // The features must outlive this, and the passage must not be closed. Costs go by
  // `length_of`, if that is not the length in the plane.
  void add(const SegmentSet& features, const Part& part, const Passage& passage,
           const std::function<double(const Segment&)>& length_of = {}) {
    const auto first = static_cast<RoadId>(roads.size());
    const double level = passage.level.value_or(0);
    for (std::uint32_t i = part.begin; i < part.end; ++i) {
      const Segment& line = features.segments()[i];
      const double size =
          (length_of ? length_of(line) : distance(line.from, line.to)) * features.detour(i);
      roads.push_back({.line = line,
                       .forward = passage.forward ? passage.forward->cost_of(size) : never,
                       .backward = passage.backward ? passage.backward->cost_of(size) : never,
                       .gives_access = passage.gives_access,
                       .levels = {level, level}});
      parts.push_back(&part);
    }
    roads[first].is_loose[0] = roads.back().is_loose[1] = passage.level.has_value();
    ends.push_back({first, 0});
    ends.push_back({static_cast<RoadId>(roads.size() - 1), roads.back().length()});
  }

  [[nodiscard]] bool continues(RoadId road) const { return parts[road] == parts[road - 1]; }
};

}  // namespace svd::detail::network
