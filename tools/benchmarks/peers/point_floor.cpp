// Times the floor: CGAL's Delaunay triangulation of one point for each cell of the segment diagram.
#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>

#include <algorithm>
#include <numeric>

#include "../programs/site_list.hpp"

namespace svd::bench {
namespace {

void measure(const Arguments& arguments, Figures& figures) {
  std::vector<CGAL::Epick::Point_2> points;
  for (const auto& [from, to] : read_sites(arguments[0])) {
    for (const Point point :
         {from, to, Point{std::midpoint(from.x, to.x), std::midpoint(from.y, to.y)}}) {
      points.emplace_back(point.x, point.y);
    }
  }
  std::sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());

  Stopwatch watch;
  const CGAL::Delaunay_triangulation_2<CGAL::Epick> triangulation(points.begin(), points.end());
  figures.add("seconds", watch.lap());
  figures.add("cells", triangulation.number_of_vertices());
}

}  // namespace
}  // namespace svd::bench

int main(int argc, char** argv) {
  return svd::bench::run(argc, argv, 1, "point_floor NODED.cin", svd::bench::measure);
}
