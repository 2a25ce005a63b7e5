#include "svd/medial_axis.hpp"

#include <map>

#include "base/parallel.hpp"
#include "shapes/axis_network/banks.hpp"
#include "shapes/centerline/centerline.hpp"
#include "shapes/medial_axis/chord_refinement.hpp"
#include "shapes/polygon/chords.hpp"
#include "shapes/polygon/geos.hpp"
#include "shapes/public_support.hpp"

namespace svd {
namespace {

void add_axis(detail::axes::Axis axis, AxisGraph& graph) {
  std::map<detail::axes::Node, std::uint32_t> numbers;
  const auto number_of = [&](detail::axes::Node node, const Circle& circle) {
    const auto [entry, is_new] = numbers.try_emplace(node, graph.nodes.size());
    if (is_new) graph.nodes.push_back(circle);
    return entry->second;
  };
  for (detail::axes::Branch& branch : axis.branches) {
    const std::uint32_t from = number_of(branch.nodes[0], branch.path.front());
    const std::uint32_t to = number_of(branch.nodes[1], branch.path.back());
    if (branch.path.size() > 1) graph.branches.push_back({from, to, std::move(branch.path)});
  }
}

// A repair may leave several polygons, whose axes go into one graph.
template <typename Options, typename AddPart>
AxisGraph graph_of(const Polygon& polygon, Options options, const AddPart& add_part) {
  detail::check_distance(options.prune.value_or(0), "prune");
  detail::check_distance(options.tolerance, "tolerance");
  Shape shape{.polygons = {polygon}, .chords = std::move(options.chords)};
  detail::check_coordinates(shape, "the polygon");
  detail::axes::refine_chords(shape, detail::chord_share * options.tolerance);
  detail::geos::repair(shape.polygons);
  detail::ChordIndex chords(shape.chords);

  AxisGraph graph;
  const auto make_diagram = [&](std::span<const Segment> sides) {
    return Diagram(sides, {.progress = options.progress});
  };
  for (const Polygon& part : shape.polygons) {
    options.chords = chords.chords_of(part);
    detail::run_with_threads(options.threads,
                             [&] { add_part(part, options, make_diagram, graph); });
  }
  return graph;
}

}  // namespace

AxisGraph medial_axis(const Polygon& polygon, const MedialAxisOptions& options) {
  return graph_of(polygon, options,
                  [&](const Polygon& part, const auto& own, const auto& make, AxisGraph& graph) {
                    add_axis(detail::axes::medial_axis_of(part, own, make), graph);
                  });
}

AxisGraph centerline(const Polygon& polygon, const CenterlineOptions& options) {
  detail::check_distance(options.min_hole.value_or(0), "min_hole");
  detail::check_distance(options.simplify, "simplify");
  detail::check_distance(options.transect_spacing, "transect_spacing");
  detail::check_coordinates({.points = options.starts}, "a start");
  detail::check_coordinates({.points = options.ends}, "an end");
  return graph_of(polygon, options,
                  [&](const Polygon& part, const auto& own, const auto& make, AxisGraph& graph) {
                    detail::axes::Centerlines lines = detail::axes::centerline_of(part, own, make);
                    for (Transect transect : lines.transects) {
                      transect.branch += static_cast<std::uint32_t>(graph.branches.size());
                      graph.transects.push_back(transect);
                    }
                    add_axis(std::move(lines.axis), graph);
                  });
}

AxisGraph centerline_between(const Polyline& first_bank, const Polyline& second_bank,
                             CenterlineOptions options) {
  detail::check_coordinates({.lines = {first_bank, second_bank}}, "a bank");
  const detail::axes::Channel channel = detail::axes::channel_between(first_bank, second_bank);
  channel.lead(options);
  return centerline(channel.polygon, options);
}

}  // namespace svd
