#include "diagram/finder.hpp"

#include <algorithm>
#include <cmath>

#include "base/orientation.hpp"
#include "base/vector2.hpp"
#include "diagram/engine.hpp"

namespace svd::detail {
namespace {

// One query without the table costs about as much as this many of its rows.
constexpr std::size_t rows_per_query = 48;

// `ends` is the whole input, so that the bits do not depend on how it was split.
Nearest measure_along(const Segment& ends, InputId input, std::uint32_t site, Point query) {
  const SiteId id = public_id(SiteRef::point(site));
  if (ends.from == ends.to) return {input, id, ends.from, distance(ends.from, query)};
  const Point step = ends.to - ends.from;
  const double size = length(step);
  const Point unit = size > 1e-280 ? Point{step.x / size, step.y / size} : unit_vector(step);
  const Point offset = query - ends.from;
  const double along = std::clamp(dot(offset, unit), 0.0, size);
  double gap = std::abs(cross(unit, offset));
  if (gap <= along * (32 * unit_roundoff) + 0x1p-1000) [[unlikely]] {
    // Rounding may be all of it, and the distance must be 0 just if the query is on the input.
    gap = std::abs(signed_distance(ends, query));
    if (gap == 0) return {input, id, query, 0};
  }
  return {input, id, ends.from + unit * along, gap};
}

}  // namespace

Nearest measure_to(const Graph& graph, InputId input, SiteRef site, Point query) {
  Segment ends{graph.sites[site].xy, graph.sites[site].xy};
  if (site.is_segment()) ends = graph.sites.inputs[input];
  if (runs_backwards(ends)) std::swap(ends.from, ends.to);
  return measure_along(ends, input, site.index(), query);
}

void Finder::expect(std::size_t queries) {
  if (table_.get() != nullptr || graph_.triangles.empty()) return;
  if ((queries_ += queries) * rows_per_query >= graph_.site_limit()) {
    table_.make(graph_, hierarchy_.base().trees(), threads_);
  }
}

std::uint32_t Finder::start_for(Point query) {
  if (const StartGrid* grid = grid_.get()) {
    const std::uint32_t start = grid->start_for(query);
    return start < graph_.site_limit() ? start : 0;
  }
  expect(1);
  if (++lone_queries_ * rows_per_query < graph_.site_limit() || table_.get() == nullptr) return 0;
  const StartGrid::Search search = [this](Point place, std::uint32_t start) {
    const NeighbourTable::Arrival arrival = walk_table(place, start);
    return arrival.owner != none ? arrival.site : locate(place, arrival.site).site().index();
  };
  return grid_.make(graph_, search, threads_).start_for(query);
}

NeighbourTable::Arrival Finder::walk_table(Point query, std::uint32_t start) const {
  const NeighbourTable* table = table_.get();
  if (table == nullptr || start == 0) return {start};
  return table->walk(start, query);
}

Walk Finder::locate(Point query, std::uint32_t start) const {
  return hierarchy_.locate(query, graph_.sites.ref(start));
}

Nearest Finder::nearest(Point query, std::uint32_t start) const {
  const auto [site, owner, whole] = walk_table(query, start);
  if (owner == none) {
    const auto [input, found] = locate(query, site).owner();
    return measure_to(graph_, input, found, query);
  }
  if (whole != nullptr) return measure_along(*whole, owner, site, query);
  return measure_to(graph_, owner, SiteRef::segment(site), query);
}

void Finder::insert(const Segment& input) {
  hierarchy_.insert(input);
  strike_out_changes();
}

void Finder::remove(InputId input) {
  hierarchy_.remove(input);
  strike_out_changes();
}

void Finder::strike_out_changes() {
  NeighbourTable* table = table_.get();
  if (table == nullptr) return;
  const Journal& journal = hierarchy_.base().journal();
  journal.for_each_saved_site([&](std::uint32_t site) { table->strike_out(site); });
  for (const TriangleId triangle : journal.changed_triangles()) {
    if (triangle >= graph_.triangles.size()) continue;
    for (const SiteRef site : graph_.triangles[triangle].sites) table->strike_out(site.index());
  }
  if (table->is_worn()) {
    table_.drop();
    grid_.drop();
    queries_ = 0;
    lone_queries_ = 0;
  }
}

}  // namespace svd::detail
