// Finds the road nearest to a house, before and after another road is built. Links svd::core.
#include <iostream>
#include <string>
#include <vector>

#include "svd/diagram.hpp"

int main() {
  const std::vector<std::string> names{"High Street", "Mill Lane", "New Road"};
  const std::vector<svd::Segment> roads{{{0, 0}, {100, 0}}, {{50, -40}, {50, 60}}};
  const svd::Point house{80, 20};

  svd::Diagram diagram(roads);
  const auto report = [&] {
    const svd::Nearest found = diagram.nearest(house).value();
    std::cout << names[found.input] << " is " << found.distance << " away, at (" << found.point.x
              << ", " << found.point.y << "). Crossings: " << diagram.crossing_count() << '\n';
  };

  report();
  diagram.insert(svd::Segment{{0, 25}, {100, 25}});
  report();
}
