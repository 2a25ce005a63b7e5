#include "diagram/build/other_algorithms.hpp"

#include <string>
#include <utility>

#include "base/vector2.hpp"
#include "diagram/build/layout.hpp"
#include "diagram/sweep/sweep.hpp"
#include "diagram/topological/builder.hpp"
#include "predicates/predicates.hpp"
#include "predicates/rounding.hpp"

namespace svd::detail {
namespace {

void lay_out_with_repeats(Graph& graph, int threads) {
  for (const Repeat& repeat : lay_out_sites(graph, threads)) {
    graph.add_input(repeat.site, repeat.input);
  }
}

}  // namespace

void lay_out_points(Graph& graph, int threads) {
  for (std::size_t i = 0; i < graph.sites.inputs.size(); ++i) {
    if (graph.sites.inputs[i].from == graph.sites.inputs[i].to) continue;
    throw InputError("input " + std::to_string(i) +
                     " is a segment, but this algorithm takes points only; use the default, "
                     "Algorithm::incremental");
  }
  lay_out_with_repeats(graph, threads);
}

DecisionCounts build_by_other_algorithm(Graph& graph, const DiagramOptions& options) {
  DecisionCounts counts;
  if (options.algorithm == Algorithm::sweep) {
    lay_out_with_repeats(graph, options.threads);
    if (graph.counts.points >= 2) counts = link_by_sweep(graph, options.progress);
  } else {
    lay_out_points(graph, options.threads);
    if (graph.counts.points >= 2) {
      counts.doubles = topological::Builder<double>(graph).build(options.progress);
    }
  }
  if (options.progress && !options.progress(1)) throw Cancelled();
  return counts;
}

Circle circle_in_any_order(const SiteTable& table, Vertex vertex) {
  const Point a = table[vertex.origin].xy;
  const Point b = table[vertex.first].xy;
  const int turn = Predicates(table).orientation({a}, {b}, table.spot(vertex.second));
  if (turn < 0) std::swap(vertex.first, vertex.second);
  if (turn != 0) return rounded_circle(table, vertex);
  const Point away = turned_left(b - a);
  const auto far = [](double start, double way) { return way == 0 ? start : way * unbounded; };
  return {{far(a.x, away.x), far(a.y, away.y)}, unbounded};
}

}  // namespace svd::detail
