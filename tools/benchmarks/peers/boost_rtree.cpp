// Times nearest-segment queries in Boost.Geometry's packed R-tree, as given and in Hilbert order.
#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <algorithm>
#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>

#include "../programs/site_list.hpp"

namespace svd::bench {
namespace {

namespace geometry = boost::geometry;
using TreePoint = geometry::model::d2::point_xy<double>;
using TreeSegment = geometry::model::segment<TreePoint>;
using Tree = geometry::index::rtree<TreeSegment, geometry::index::rstar<8>>;

TreePoint converted(Point point) { return {point.x, point.y}; }

double sum_of_distances(const Tree& tree, const std::vector<Point>& queries) {
  double total = 0;
  TreeSegment found;
  for (const Point query : queries) {
    tree.query(geometry::index::nearest(converted(query), 1), &found);
    total += geometry::distance(converted(query), found);
  }
  return total;
}

std::uint32_t hilbert_rank(std::uint16_t column, std::uint16_t row) {
  std::uint32_t rank = 0;
  for (int bit = 15; bit >= 0; --bit) {
    const unsigned right = (column >> bit) & 1U;
    const unsigned up = (row >> bit) & 1U;
    rank = 4 * rank + ((3 * right) ^ up);
    if (up == 0) {
      const std::uint16_t mirror = right == 0 ? 0 : 0xffff;
      column = std::exchange(row, column ^ mirror) ^ mirror;
    }
  }
  return rank;
}

void sort_along_hilbert_curve(std::vector<Point>& points) {
  Box box;
  for (const Point point : points) box.include(point);
  const double scale = 0xffff / std::max({box.width(), box.height(), 1e-300});
  std::vector<std::pair<std::uint32_t, Point>> ranked;
  ranked.reserve(points.size());
  for (const Point point : points) {
    ranked.emplace_back(hilbert_rank(static_cast<std::uint16_t>((point.x - box.min.x) * scale),
                                     static_cast<std::uint16_t>((point.y - box.min.y) * scale)),
                        point);
  }
  std::sort(ranked.begin(), ranked.end(), [](auto& a, auto& b) { return a.first < b.first; });
  std::transform(ranked.begin(), ranked.end(), points.begin(), [](auto& a) { return a.second; });
}

void measure(const Arguments& arguments, Figures& figures) {
  std::vector<TreeSegment> segments;
  for (const auto& [from, to] : read_sites(arguments[0])) {
    segments.emplace_back(converted(from), converted(to));
  }
  std::vector<Point> queries = read_points(arguments[1]);

  Stopwatch watch;
  const Tree tree(segments);
  figures.add("seconds", watch.lap());
  figures.add("distance_sum", sum_of_distances(tree, queries));
  figures.add("single_seconds", watch.lap());
  sort_along_hilbert_curve(queries);
  figures.add("sorting_seconds", watch.lap());
  figures.add("sorted_distance_sum", sum_of_distances(tree, queries));
  figures.add("sorted_seconds", watch.lap());
}

}  // namespace
}  // namespace svd::bench

int main(int argc, char** argv) {
  return svd::bench::run(argc, argv, 2, "boost_rtree SITES.cin POINTS.cin", svd::bench::measure);
}
