// Splits the cells of roads into bands of cost, where leaving the road costs too.
//
// A point costs what its nearest road point costs, plus `rate` times its distance from that. So a
// break is a straight line beside a road, and a circle round its end.
#pragma once

#include <vector>

#include "shapes/boundaries/boundaries.hpp"
#include "shapes/coverage/labelling.hpp"

namespace svd::detail {

// A stretch of one input, along which cost changes evenly.
struct Slope {
  Segment line;
  double from_cost = 0;
  double to_cost = 0;
  Label label = 0;   // Of its first band. Those of the others follow.
  double scale = 1;  // True lengths over those of the plane, there.

  [[nodiscard]] double cost_beside(Point point) const;  // At the nearest point of the line.
};

// In a Labelling, the label `first_label + i` stands for slopes[i]. Lower labels are final.
struct CostSlopes {
  double rate = 1;             // Above 0.
  std::vector<double> breaks;  // Rising. What costs more than the last is nobody's.
  Label first_label = 0;
  std::vector<Slope> slopes{};
};

namespace coverage {

// Zones must be labels, so there is one band of distance. `tolerance` is as in svd::Sampling.
void split_by_cost(Boundaries& boundaries, const CostSlopes& costs, double tolerance);

}  // namespace coverage
}  // namespace svd::detail
