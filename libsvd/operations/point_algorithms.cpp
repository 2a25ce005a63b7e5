#include "operations/point_algorithms.hpp"

#include <algorithm>
#include <string>

#include "diagram/cross_product.hpp"
#include "operations/job.hpp"

namespace svd::detail {
namespace {

// Whether the three points of some vertex run clockwise, or are in line. Cells then overlap.
bool is_folded(const Diagram& diagram) {
  for (std::uint32_t i = 0; i < diagram.vertex_count(); ++i) {
    if (diagram.is_infinite(VertexId{i})) continue;
    const EdgeId edge = diagram.first_edge(VertexId{i});
    if (turn_sign(diagram.site(diagram.right_site(edge)).from,
                  diagram.site(diagram.left_site(edge)).from,
                  diagram.site(diagram.right_site(diagram.previous(edge))).from) <= 0) {
      return true;
    }
  }
  return false;
}

}  // namespace

Diagram build_by_point_algorithm(const Job& job, std::span<const Segment> points,
                                 DiagramOptions options) {
  const std::string name = job.arguments().text("algorithm");
  if (job.arguments().text("insert") == "online") {
    throw UsageError("-insert online needs the default, -algorithm incremental");
  }
  if (std::any_of(points.begin(), points.end(), [](const Segment& s) { return s.from != s.to; })) {
    throw InputError("-algorithm " + name + " takes points only, and the source has lines or " +
                     "polygons; use the default, -algorithm incremental");
  }
  options.algorithm = name == "sweep" ? Algorithm::sweep : Algorithm::topological;
  Diagram diagram(points, options);
  if (options.algorithm == Algorithm::sweep || diagram.is_valid()) return diagram;

  const std::string& operation = job.arguments().operation().name;
  if (operation != "info" && operation != "nearest" && is_folded(diagram)) {
    throw InputError(
        "under -algorithm topological, rounding has made cells overlap where points are almost in "
        "line; use -algorithm sweep or the default, incremental, which are exact");
  }
  job.report().warn(
      "under -algorithm topological, rounding has made the diagram differ from the exact one");
  return diagram;
}

}  // namespace svd::detail
