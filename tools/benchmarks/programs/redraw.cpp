// Times svd::Renderer: loading the sites, and then drawing windows of them as a map is panned.

#include <algorithm>

#include "site_list.hpp"
#include "svd/raster.hpp"

namespace svd::bench {
namespace {

// A site list has no features, so each chain of joined segments stands for one.
RasterSites chains_of(std::vector<Segment> segments) {
  std::vector<std::uint32_t> features(segments.size());
  for (std::size_t i = 1; i < segments.size(); ++i) {
    features[i] = features[i - 1] + (segments[i].from == segments[i - 1].to ? 0 : 1);
  }
  return {std::move(segments), std::move(features)};
}

void time_redraws(const Arguments& arguments, Figures& figures) {
  RasterSites sites = chains_of(read_sites(arguments[0]));
  RasterWindow window{bounds(sites.segments), std::stoi(arguments[1]), std::stoi(arguments[2])};
  const bool is_exact = arguments.back() == "--exact";

  Stopwatch watch;
  Renderer renderer(std::move(sites),
                    {.method = is_exact ? RasterMethod::exact : RasterMethod::opengl});
  figures.add("load_seconds", watch.lap());

  // The first draw also takes its memory from the system, and builds the exact look-up.
  std::vector<double> times;
  for (int draw = 0; draw < 4; ++draw) {
    watch.lap();
    const Raster raster = renderer.draw(window);
    times.push_back(watch.lap());
    const double pan = window.extent.width() / 100;
    window.extent.min.x += pan;
    window.extent.max.x += pan;
  }
  figures.add("first_seconds", times[0]);
  std::sort(times.begin() + 1, times.end());
  figures.add("seconds", times[2]);
}

}  // namespace
}  // namespace svd::bench

int main(int argc, char** argv) {
  return svd::bench::run(argc, argv, 3, "svd_redraw SITES.cin WIDTH HEIGHT [--exact]",
                         svd::bench::time_redraws);
}
