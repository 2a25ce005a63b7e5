#include "diagram/graph/graph.hpp"

#include <algorithm>
#include <string>

#include "svd/error.hpp"

namespace svd::detail {

Graph::Graph() {
  sites.records.push_back({});
  site_inputs.push_back({});
}

void Graph::set_site_limit(std::size_t limit) {
  if (limit > max_sites) {
    throw InputError("a diagram holds at most " + std::to_string(max_sites - 1) +
                     " sites; split the data into tiles");
  }
  const std::size_t slots = limit < 3 ? 0 : first_slot(static_cast<std::uint32_t>(limit));
  if (limit > sites.records.capacity()) {
    const std::size_t growth = sites.records.size() > 1 && limit < max_sites / 64 ? 4 : 2;
    reserve_sites(std::min<std::size_t>(growth * limit, max_sites));
  }
  triangles.resize(slots);
  site_inputs.resize(limit);
  sites.records.resize(limit);
}

void Graph::reserve_sites(std::size_t count) {
  triangles.reserve(2 * count);
  site_inputs.reserve(count);
  sites.records.reserve(count);
}

void Graph::link_first_two() {
  const SiteRef a = sites.ref(1);
  const SiteRef b = sites.ref(2);
  triangles[0] = {{SiteRef::infinity(), a, b}, {half_edge(1, 0), half_edge(1, 2), half_edge(1, 1)}};
  triangles[1] = {{SiteRef::infinity(), b, a}, {half_edge(0, 0), half_edge(0, 2), half_edge(0, 1)}};
  for (unsigned corner = 0; corner < 3; ++corner) {
    sites[left(half_edge(0, corner))].edge = half_edge(0, corner);
  }
}

void Graph::add_input(std::uint32_t site, InputId input) {
  SiteInputs& list = site_inputs[site];
  if (list.lowest != none) {
    if (links.size() >= max_sites) throw InputError("too many segments overlap");
    links.push_back({std::max(list.lowest, input), list.others});
    list.others = static_cast<std::uint32_t>(links.size());
  }
  list.lowest = std::min(list.lowest, input);
  follow_lowest_input(site);
}

void Graph::drop_input(std::uint32_t site, InputId input) {
  SiteInputs& list = site_inputs[site];
  InputId lowest = list.lowest == input ? none : list.lowest;
  InputLink* previous = nullptr;
  for (std::uint32_t link = list.others; link != 0; link = links[link - 1].next) {
    InputLink& entry = links[link - 1];
    if (!is_removed(entry.input)) {
      lowest = std::min(lowest, entry.input);
      previous = &entry;
    } else if (previous == nullptr) {
      list.others = entry.next;
    } else if (entry.input == input) {
      previous = &entry;  // Links are not in the journal, so this one waits for a later removal.
    } else {
      previous->next = entry.next;
    }
  }
  list.lowest = lowest;
  if (lowest != none) follow_lowest_input(site);
}

// The lowest input carries a segment, so that its direction does not depend on the order of
// changes.
void Graph::follow_lowest_input(std::uint32_t site) {
  if (!sites.ref(site).is_segment()) return;
  sites.records[site].line = site_inputs[site].lowest;
  sites.records[site].xy = unit_direction(sites.inputs[site_inputs[site].lowest]);
}

void Graph::move_site(std::uint32_t from, std::uint32_t to) {
  const SiteRef moved = sites.ref(from);
  const auto rename_ends = [&](SiteRecord& record, bool is_segment) {
    if (record.from == moved) record.from = moved.with_index(to);
    if (is_segment && record.to == moved) record.to = moved.with_index(to);
  };
  for_each_edge(moved, [&](HalfEdge edge) {
    set_left(edge, left(edge).with_index(to));
    if (right(edge).is_segment()) rename_ends(sites[right(edge)], true);
  });
  sites.records[to] = sites.records[from];
  rename_ends(sites.records[to], false);
  site_inputs[to] = site_inputs[from];
}

void Graph::close_gap(std::uint32_t unused) {
  const std::uint32_t last = site_limit() - 1;
  if (unused != last) {
    move_site(last, unused);
    for (const TriangleId offset : {0U, 1U}) {
      const TriangleId slot = first_slot(unused) + offset;
      triangles[slot] = triangles[first_slot(last) + offset];
      for (unsigned corner = 0; corner < 3; ++corner) {
        const HalfEdge edge = half_edge(slot, corner);
        set_twin(twin(edge), edge);
        sites[left(edge)].edge = edge;
      }
    }
  }
  set_site_limit(last);
}

InputId Graph::any_input(SiteRef site) const {
  InputId input = site_inputs[site.index()].lowest;
  if (input != none) return input;
  for_each_edge(site, [&](HalfEdge edge) {
    if (sites.ends_at(right(edge), site)) input = std::min(input, sites[right(edge)].line);
  });
  return input;
}

}  // namespace svd::detail
