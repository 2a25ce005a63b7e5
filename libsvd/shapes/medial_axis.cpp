#include "svd/medial_axis.hpp"

#include <map>

#include "base/parallel.hpp"
#include "shapes/centerline/centerline.hpp"
#include "shapes/polygon/geos.hpp"
#include "shapes/public_support.hpp"

namespace svd {
namespace {

// A repair may leave several polygons, whose axes go into one graph.
template <typename Options, typename AxisOf>
AxisGraph graph_of(const Polygon& polygon, const Options& options, const AxisOf& axis_of) {
  detail::check_distance(options.prune.value_or(0), "prune");
  detail::check_distance(options.tolerance, "tolerance");
  Shape shape{.polygons = {polygon}};
  detail::check_coordinates(shape, "the polygon");
  detail::geos::repair(shape.polygons);

  AxisGraph graph;
  const auto make_diagram = [&](std::span<const Segment> sides) {
    return Diagram(sides, {.progress = options.progress});
  };
  for (const Polygon& part : shape.polygons) {
    detail::axes::Axis axis;
    detail::run_with_threads(options.threads, [&] { axis = axis_of(part, options, make_diagram); });
    std::map<detail::axes::Node, std::uint32_t> numbers;
    const auto number_of = [&](detail::axes::Node node, const Circle& circle) {
      const auto [entry, is_new] = numbers.try_emplace(node, graph.nodes.size());
      if (is_new) graph.nodes.push_back(circle);
      return entry->second;
    };
    for (auto& [nodes, path] : axis.branches) {
      graph.branches.push_back(
          {number_of(nodes[0], path.front()), number_of(nodes[1], path.back()), std::move(path)});
    }
  }
  return graph;
}

}  // namespace

AxisGraph medial_axis(const Polygon& polygon, const MedialAxisOptions& options) {
  return graph_of(polygon, options, detail::axes::medial_axis_of);
}

AxisGraph centerline(const Polygon& polygon, const CenterlineOptions& options) {
  detail::check_distance(options.min_hole, "min_hole");
  return graph_of(polygon, options, detail::axes::centerline_of);
}

}  // namespace svd
