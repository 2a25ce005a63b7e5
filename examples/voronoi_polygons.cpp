// Divides a field between two roads, in bands of distance. Links svd::shapes.
#include <iostream>
#include <vector>

#include "svd/coverage.hpp"

int main() {
  const std::vector<svd::Shape> roads{{.lines = {{{0, 0}, {100, 0}}}},
                                      {.lines = {{{0, 40}, {100, 40}}}}};
  const svd::Polygon field{.shell = {{10, 0}, {90, 0}, {90, 40}, {10, 40}, {10, 0}}};

  for (const svd::Cell& cell : svd::voronoi_cells(roads, {.breaks = {5}, .clip = {{field}}})) {
    svd::Box box;
    for (const svd::Point point : cell.polygons.front().shell) box.include(point);
    std::cout << "road " << cell.label << ", band " << cell.band << ": y from " << box.min.y
              << " to " << box.max.y << '\n';
  }
}
