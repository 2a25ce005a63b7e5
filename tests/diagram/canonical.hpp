// A diagram without its ids, so that two can be compared for equality.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "svd/diagram.hpp"

namespace svd::canonical {

inline std::array<double, 4> ends_of(const Diagram& diagram, SiteId id) {
  const Site site = diagram.site(id);
  return {site.from.x, site.from.y, site.to.x, site.to.y};
}

// Each site's ends and inputs.
inline auto sites(const Diagram& diagram) {
  std::vector<std::pair<std::array<double, 4>, std::vector<InputId>>> rows;
  for (std::uint32_t i = 0; i < diagram.site_count(); ++i) {
    rows.push_back({ends_of(diagram, SiteId{i}), {}});
    for (const SiteInput input : diagram.inputs_of(SiteId{i})) {
      rows.back().second.push_back(input.input);
    }
  }
  std::sort(rows.begin(), rows.end());
  return rows;
}

// Each directed edge that has some length, as its two sites and the circle at its start.
using EdgeRow = std::array<double, 11>;

template <class Visit>
void for_each_edge(const Diagram& diagram, const Visit& visit) {
  for (std::uint32_t i = 0; i < diagram.edge_count(); ++i) {
    const EdgeId edge{i};
    if (!diagram.has_length(edge)) continue;
    const auto left = ends_of(diagram, diagram.left_site(edge));
    const auto right = ends_of(diagram, diagram.right_site(edge));
    const VertexId start = diagram.start(edge);
    const Circle circle = diagram.is_infinite(start) ? Circle{{}, -1} : diagram.circle(start);
    visit(EdgeRow{left[0], left[1], left[2], left[3], right[0], right[1], right[2], right[3],
                  circle.center.x, circle.center.y, circle.radius});
  }
}

inline std::vector<EdgeRow> edges(const Diagram& diagram) {
  std::vector<EdgeRow> rows;
  for_each_edge(diagram, [&](const EdgeRow& row) { rows.push_back(row); });
  std::sort(rows.begin(), rows.end());
  return rows;
}

inline Diagram inserted_one_by_one(const std::vector<Segment>& inputs, std::size_t in_bulk = 0,
                                   const DiagramOptions& options = {}) {
  Diagram diagram({inputs.data(), in_bulk}, options);
  for (std::size_t i = in_bulk; i < inputs.size(); ++i) diagram.insert(inputs[i]);
  return diagram;
}

}  // namespace svd::canonical
