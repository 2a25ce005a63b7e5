// Times the topological construction in single precision, and counts its wrong edges.
#include "diagram/build/other_algorithms.hpp"
#include "diagram/topological/builder.hpp"
#include "diagram/verify/verifier.hpp"
#include "site_list.hpp"

namespace svd::bench {
namespace {

void measure_in_floats(const Arguments& arguments, Figures& figures) {
  detail::Graph graph;
  for (const Point point : read_points(arguments[0])) {
    const Point rounded{static_cast<float>(point.x), static_cast<float>(point.y)};
    graph.sites.inputs.push_back({rounded, rounded});
  }
  Stopwatch watch;
  detail::lay_out_points(graph, 1);
  figures.add("tests", detail::topological::Builder<float>(graph).build({}));
  figures.add("seconds", watch.lap());

  std::size_t wrong = 0;
  for (detail::TriangleId id = 0; id < graph.triangles.size(); ++id) {
    if (detail::has_infinity(graph.triangles[id].sites)) continue;
    for (const detail::HalfEdge twin : graph.triangles[id].twins) {
      const detail::SiteRef other = graph.opposite(twin);
      if (detail::triangle_of(twin) < id || other.is_infinity()) continue;
      wrong += detail::disc_meets(graph, id, other) ? 1 : 0;
    }
  }
  figures.add("wrong_edges", wrong);
}

}  // namespace
}  // namespace svd::bench

int main(int argc, char** argv) {
  return svd::bench::run(argc, argv, 1, "svd_single_precision POINTS.cin",
                         svd::bench::measure_in_floats);
}
