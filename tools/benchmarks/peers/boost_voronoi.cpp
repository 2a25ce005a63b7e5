// Times Boost.Polygon's Voronoi diagram. The sites must be 32-bit integers, and meet only at ends.
#include <boost/polygon/voronoi.hpp>

#include "../programs/site_list.hpp"

namespace svd::bench {
namespace {

// Not timed. The doubles are freed on return, so that they do not count towards the peak memory.
void load(const std::string& path, boost::polygon::default_voronoi_builder& builder) {
  const auto whole = [](double value) { return static_cast<std::int32_t>(value); };
  for (const auto& [from, to] : read_sites(path)) {
    if (from == to) {
      builder.insert_point(whole(from.x), whole(from.y));
    } else {
      builder.insert_segment(whole(from.x), whole(from.y), whole(to.x), whole(to.y));
    }
  }
}

void measure(const Arguments& arguments, Figures& figures) {
  boost::polygon::default_voronoi_builder builder;
  load(arguments[0], builder);
  boost::polygon::voronoi_diagram<double> diagram;
  const double start = cpu_seconds();
  Stopwatch watch;
  builder.construct(&diagram);
  figures.add("seconds", watch.lap());
  figures.add("build_cpu_seconds", cpu_seconds() - start);
  figures.add("cells", diagram.num_cells());
}

}  // namespace
}  // namespace svd::bench

int main(int argc, char** argv) {
  return svd::bench::run(argc, argv, 1, "boost_voronoi NODED.cin", svd::bench::measure);
}
