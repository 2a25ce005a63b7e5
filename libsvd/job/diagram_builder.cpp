#include "job/diagram_builder.hpp"

#include <tbb/info.h>

#include "base/message.hpp"
#include "base/orientation.hpp"
#include "base/progress.hpp"
#include "diagram/build/crossing_estimate.hpp"

namespace svd::detail {
namespace {

// Whether the three points of some vertex run clockwise, or are in line. Cells then overlap.
bool is_folded(const Diagram& diagram) {
  for (std::uint32_t i = 0; i < diagram.vertex_count(); ++i) {
    if (diagram.is_infinite(VertexId{i})) continue;
    const EdgeId edge = diagram.first_edge(VertexId{i});
    if (orientation(diagram.site(diagram.right_site(edge)).from,
                    diagram.site(diagram.left_site(edge)).from,
                    diagram.site(diagram.right_site(diagram.previous(edge))).from) <= 0) {
      return true;
    }
  }
  return false;
}

Diagram insert_one_by_one(std::span<const Segment> segments, const DiagramOptions& options,
                          const Progress& progress) {
  refuse_far_too_many_crossings(segments, options.max_crossings);
  Diagram diagram(options);
  for (std::size_t i = 0; i < segments.size(); ++i) {
    tell_progress(progress, static_cast<double>(i) / static_cast<double>(segments.size()));
    diagram.insert(segments[i]);
  }
  return diagram;
}

}  // namespace

DiagramBuilder::DiagramBuilder(const Arguments& arguments, bool draws_shapes,
                               Diagnostics& diagnostics)
    : algorithm_name_(arguments.text("algorithm")),
      is_online_(arguments.text("insert") == "online"),
      draws_shapes_(draws_shapes),
      diagnostics_(diagnostics) {
  const std::int64_t cores = tbb::info::default_concurrency();
  const std::int64_t asked = arguments.integer("threads").value_or(0);
  options_.threads = static_cast<int>(asked == 0 ? cores : std::min(asked, cores));
  options_.max_crossings = static_cast<std::size_t>(arguments.integer("max-crossings").value());
  if (algorithm_name_ == "sweep") options_.algorithm = Algorithm::sweep;
  if (algorithm_name_ == "topological") options_.algorithm = Algorithm::topological;
}

Diagram DiagramBuilder::build(std::span<const Segment> segments, const Progress& progress) const {
  DiagramOptions options = options_;
  options.progress = progress;
  if (is_online_ && options.algorithm != Algorithm::incremental)
    throw UsageError("{insert=online} needs the default, {algorithm=incremental}"_msg);
  if (options.algorithm == Algorithm::topological) return build_from_points(segments, options);
  try {
    return is_online_ ? insert_one_by_one(segments, options_, progress)
                      : Diagram(segments, options);
  } catch (const TooManyCrossings&) {
    throw crossing_limit_error();
  }
}

Diagram DiagramBuilder::build_from_points(std::span<const Segment> points,
                                          const DiagramOptions& options) const {
  if (std::ranges::any_of(points, [](const Segment& s) { return s.from != s.to; })) {
    throw InputError(mention("algorithm", algorithm_name_) +
                     " takes points only, and the source has lines or "
                     "polygons; use the default, {algorithm=incremental}"_msg);
  }
  Diagram diagram(points, options);
  if (diagram.is_valid()) return diagram;
  if (draws_shapes_ && is_folded(diagram)) {
    throw InputError(
        "under {algorithm=topological}, rounding has made cells overlap where points are almost in "
        "line; use {algorithm=sweep} or the default, incremental, which are exact"_msg);
  }
  diagnostics_.warn(
      "under {algorithm=topological}, rounding has made the diagram differ from the exact one"_msg);
  return diagram;
}

TooManyCrossings DiagramBuilder::crossing_limit_error() const {
  return TooManyCrossings("the lines cross one another at more than " +
                          std::to_string(options_.max_crossings) +
                          " places, and each takes memory; read fewer of them, or raise the limit "
                          "with {max-crossings}"_msg);
}

}  // namespace svd::detail
