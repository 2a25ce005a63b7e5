// Times the OpenGL raster of Pritchard's comparison, 512 by 512 pixels, and the sweep beside it.
#include "site_list.hpp"
#include "svd/diagram.hpp"
#include "svd/raster.hpp"

namespace svd::bench {
namespace {

// Small cases are repeated, and the first run, which starts OpenGL, is left out.
template <class Work>
double mean_seconds(const Work& work) {
  work();
  Stopwatch watch;
  double total = 0;
  int runs = 0;
  for (; total < 0.3; ++runs) {
    work();
    total += watch.lap();
  }
  return total / runs;
}

void measure_both(const Arguments& arguments, Figures& figures) {
  const std::vector<Segment> points = read_sites(arguments[0]);
  const RasterWindow window{.extent = bounds(points), .width = 512, .height = 512};
  const Renderer keeps_device_open({points}, {.method = RasterMethod::opengl});
  std::cerr << "OpenGL device: " << keeps_device_open.device() << '\n';
  figures.add("seconds", mean_seconds([&] {
                return Renderer({points}, {.method = RasterMethod::opengl}).draw(window);
              }));
  figures.add("sweep_seconds", mean_seconds([&] {
                return Diagram(points, {.threads = 1, .algorithm = Algorithm::sweep});
              }));
}

}  // namespace
}  // namespace svd::bench

int main(int argc, char** argv) {
  return svd::bench::run(argc, argv, 1, "svd_draw_points POINTS.cin", svd::bench::measure_both);
}
