// Ranks a road and a park by their distance from a house. Links svd::shapes.
#include <iostream>
#include <vector>

#include "svd/nearest.hpp"

int main() {
  const svd::Polygon park{.shell = {{0, 50}, {30, 50}, {30, 80}, {0, 80}, {0, 50}}};
  const std::vector<svd::Shape> features{{.lines = {{{0, 0}, {60, 0}, {60, 90}}}},
                                         {.polygons = {park}}};
  const svd::FeatureIndex index(features);

  for (const svd::NearestFeature& found : index.ranked({50, 60}, {.count = 2})) {
    std::cout << "feature " << found.feature << " is " << found.distance << " away, "
              << found.along.value() << " from its start\n";
  }
}
