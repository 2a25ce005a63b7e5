// Dropping the spurs of a medial axis. Loops, and whatever connects the rest, always stay.
#pragma once

#include <optional>

#include "shapes/axes/axis.hpp"

namespace svd::detail::axes {

// Drops every branch that, with all that hangs from it, reaches less than `least_reach` beyond the
// circle at its fork. If that is everything, the middle of the axis stays.
Axis pruned(Axis axis, double least_reach);

// Keeps the channels, or with `least_reach`, what pruned() keeps. Each line still runs on to a
// corner of the outline, for trim_ends() to decide where it should stop.
Axis without_spurs(Axis axis, std::optional<double> least_reach);

// Tells a channel from a corner or a notch in the bank, by its shape alone. Feed it the circles of
// a branch and all that hangs from it.
class ChannelTest {
 public:
  // `depth` is the distance along the axis from the circle's centre to the farthest tip.
  void include(const Circle& circle, double depth);
  void include(const ChannelTest& other);

  // Whether all that is a channel, as seen from a circle that it hangs from.
  [[nodiscard]] bool passes(const Circle& fork, double depth) const;

 private:
  // The greatest length times slenderness, where length is the reach beyond a circle, and
  // slenderness is that length in radii of the circle.
  double weight_ = 0;
};

}  // namespace svd::detail::axes
