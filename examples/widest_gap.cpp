// Walks the diagram's vertices to find the spot of a yard farthest from its walls. Links svd::core.
#include <iostream>
#include <vector>

#include "svd/diagram.hpp"

int main() {
  // The yard is the triangle x > 0, y > 0, 3x + 4y < 120.
  const std::vector<svd::Segment> walls{{{0, 0}, {40, 0}}, {{40, 0}, {0, 30}}, {{0, 30}, {0, 0}}};
  const auto is_in_yard = [](svd::Point p) {
    return p.x > 0 && p.y > 0 && 3 * p.x + 4 * p.y < 120;
  };

  const svd::Diagram diagram(walls);
  svd::Circle widest;
  for (std::uint32_t number = 0; number < diagram.vertex_count(); ++number) {
    const svd::VertexId vertex{number};
    if (diagram.is_infinite(vertex)) continue;
    const svd::Circle circle = diagram.circle(vertex);
    if (is_in_yard(circle.center) && circle.radius > widest.radius) widest = circle;
  }
  std::cout << "(" << widest.center.x << ", " << widest.center.y << ") is " << widest.radius
            << " from the walls\n";
}
