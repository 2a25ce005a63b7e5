#include "diagram/verify/verifier.hpp"

#include "base/parallel.hpp"
#include "diagram/verify/checks.hpp"

namespace svd::detail {

std::optional<std::string> find_fault(const Graph& graph, const ClaimedCircle& claimed_circle,
                                      int threads) {
  try {
    verify::check_topology(graph);
    verify::check_sites(graph, threads);
    run_in_chunks(graph.triangles.size(), threads, [&](std::size_t first, std::size_t last) {
      for (std::size_t id = first; id < last; ++id) {
        verify::check_vertex(graph, static_cast<TriangleId>(id), claimed_circle);
      }
    });
    verify::check_hull(graph);
  } catch (const verify::Fault& fault) {
    return fault.what();
  }
  return std::nullopt;
}

}  // namespace svd::detail
