// Times CGAL's segment Delaunay graph: filtered arithmetic and spatially sorted bulk insertion.
#include <CGAL/Segment_Delaunay_graph_2.h>
#include <CGAL/Segment_Delaunay_graph_filtered_traits_2.h>
#include <CGAL/Simple_cartesian.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "../programs/site_list.hpp"

namespace svd::bench {
namespace {

using Plane = CGAL::Simple_cartesian<double>;
using SegmentGraph = CGAL::Segment_Delaunay_graph_2<
    CGAL::Segment_Delaunay_graph_filtered_traits_2<Plane, CGAL::Field_with_sqrt_tag>>;

// CGAL's filters fail far more often away from the origin, so it is given centred sites wherever
// that rounds nothing. By Sterbenz's lemma it does not if the range is within a factor of two.
double exact_offset(double low, double high) {
  const bool is_narrow = low > 0 ? high <= 2 * low : low >= 2 * high;
  return is_narrow ? std::clamp(std::round(std::midpoint(low, high)), low, high) : 0;
}

void measure(const Arguments& arguments, Figures& figures) {
  const std::vector<Segment> sites = read_sites(arguments[0]);
  const Box box = bounds(sites);
  const Point offset{exact_offset(box.min.x, box.max.x), exact_offset(box.min.y, box.max.y)};
  const auto centred = [&](Point point) {
    return Plane::Point_2(point.x - offset.x, point.y - offset.y);
  };

  std::vector<Plane::Point_2> ends;
  for (const auto& [from, to] : sites) ends.insert(ends.end(), {centred(from), centred(to)});
  std::sort(ends.begin(), ends.end());
  ends.erase(std::unique(ends.begin(), ends.end()), ends.end());

  const auto rank = [&](Point point) -> std::size_t {
    return std::lower_bound(ends.begin(), ends.end(), centred(point)) - ends.begin();
  };
  std::vector<std::pair<std::size_t, std::size_t>> links;
  for (const auto& [from, to] : sites) {
    if (from != to) links.emplace_back(rank(from), rank(to));
  }

  SegmentGraph graph;
  Stopwatch watch;
  graph.insert_segments(ends, links.begin(), links.end());
  figures.add("seconds", watch.lap());
  figures.add("cells", graph.number_of_vertices());
}

}  // namespace
}  // namespace svd::bench

int main(int argc, char** argv) {
  return svd::bench::run(argc, argv, 1, "cgal_segments SITES.cin", svd::bench::measure);
}
