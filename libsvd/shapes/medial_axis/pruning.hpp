// Dropping the spurs of a medial axis. Loops, and whatever connects the rest, always stay.
#pragma once

#include <optional>

#include "shapes/medial_axis/axis.hpp"

namespace svd::detail::axes {

// Drops every branch that, with all that hangs from it, reaches less than `least_reach` beyond the
// circle at its junction. If that is everything, the middle of the axis stays.
Axis pruned(Axis axis, double least_reach);

// Drops what leads only to these vertices, which are sorted. They sample a curve, and are no
// corners. `stays` may mark nodes that must be kept.
Axis without_ends_at(Axis axis, std::span<const Point> bends, const std::vector<bool>& stays = {});

// Marks the nodes of the loops, and of the branches that reach beyond the circle at their junction
// by `least_reach` and so many of its radii.
std::vector<bool> far_reaching_nodes(const Axis& axis, double least_reach, double least_radii);

struct SpurRules {
  std::optional<double> least_reach{};  // If given, what pruned() keeps stays, and not channels.
  double pixel = 0;         // Of an outline traced from a raster: no channel is just a pixel long.
  bool keeps_bays = false;  // The broad ones that lie beside a loop.
  std::vector<Point> pins{};  // A line must come near each of these, which lie in the polygon.
};

// Keeps the channels. Each line still runs on to a corner of the outline, for trim_ends() to decide
// where it should stop.
Axis without_spurs(Axis axis, const SpurRules& rules);

// Tells a channel from a corner or a notch in the bank, by its shape alone. Feed it the circles of
// a branch and all that hangs from it.
class ChannelTest {
 public:
  // `depth` is the distance along the axis from the circle's centre to the farthest tip.
  void include(const Circle& circle, double depth);
  void include(const ChannelTest& other);

  // Whether all that is a channel, as seen from a circle that it hangs from. A branch as wide as
  // that circle must reach `needed` radii beyond it; a narrower one may be shorter.
  [[nodiscard]] bool passes(const Circle& junction, double needed) const;

 private:
  // A stretch runs from one of the circles to the farthest tip beyond it. Its reach is how far it
  // passes the circle, and its weight is the reach times the reach in radii of that circle.
  double weight_ = 0;  // The greatest of any stretch.
  double area_ = 0;    // The greatest reach times radius of any stretch that is not stubby.

  // The stretch that least resembles a notch in a rough bank: weight times squared reach.
  double bulk_ = 0;
  double reach_ = 0;
};

}  // namespace svd::detail::axes
