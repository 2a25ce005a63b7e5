// Asks one road network about two places for a station. Links svd::shapes.
#include <iostream>
#include <vector>

#include "svd/service_area.hpp"

int main() {
  const std::vector<svd::Road> roads{
      {.line = {{0, 0}, {1000, 0}}},
      {.line = {{1000, 0}, {2000, 0}}, .direction = svd::Direction::backward}};
  const svd::RoadNetwork network(roads);

  for (const double x : {500, 1500}) {
    const std::vector<svd::Facility> station{{.entrances = {{x, 20}}}};
    for (const svd::ServiceArea& area : network.areas(station, {.breaks = {300}})) {
      svd::Box box;
      for (const svd::Point point : area.polygons.front().shell) box.include(point);
      std::cout << "From " << x << ": x from " << box.min.x << " to " << box.max.x << '\n';
    }
  }
}
