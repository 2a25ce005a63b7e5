// Draws the centre line of a straight river, and its medial axis. Links svd::shapes.
#include <iostream>

#include "svd/medial_axis.hpp"

int main() {
  const svd::Polygon river{.shell = {{0, 0}, {100, 0}, {100, 10}, {0, 10}, {0, 0}}};

  const svd::AxisGraph line = svd::centerline(river);
  for (const svd::AxisBranch& branch : line.branches) {
    const svd::Circle from = line.nodes[branch.from_node];
    const svd::Circle to = line.nodes[branch.to_node];
    std::cout << '(' << from.center.x << ", " << from.center.y << ") to (" << to.center.x << ", "
              << to.center.y << "), " << 2 * from.radius << " wide\n";
  }
  std::cout << "The medial axis has " << svd::medial_axis(river).branches.size() << " branches\n";
}
