#include "shapes/network/dijkstra.hpp"

#include <algorithm>
#include <map>
#include <queue>
#include <utility>

#include "base/sorting.hpp"

namespace svd::detail::network {
namespace {

// Adds the parts of a run between the breaks, up to the last break.
void add_in_bands(const Run& whole, std::span<const double> breaks, std::vector<Run>& runs) {
  const auto [low, high] = std::minmax(whole.start_cost, whole.end_cost);
  if (low == high) {
    if (low > breaks.back()) return;
    runs.push_back(whole);
    runs.back().band =
        static_cast<std::uint32_t>(std::ranges::lower_bound(breaks, low) - breaks.begin());
    return;
  }

  const bool rises = whole.start_cost < whole.end_cost;
  const double cheap_end = rises ? whole.start : whole.end;
  const double dear_end = rises ? whole.end : whole.start;
  const auto place_of = [&, low = low, high = high](double cost) {
    if (cost == high) return dear_end;
    const double place = cheap_end + (cost - low) * (dear_end - cheap_end) / (high - low);
    return std::clamp(place, whole.start, whole.end);
  };
  const auto first_added = static_cast<std::ptrdiff_t>(runs.size());
  auto band = static_cast<std::uint32_t>(std::ranges::upper_bound(breaks, low) - breaks.begin());
  for (double from = low; band < breaks.size() && from < high; from = breaks[band++]) {
    const double to = std::min(breaks[band], high);
    Run part{whole.road, whole.facility, band, place_of(from), place_of(to), from, to};
    if (!rises) {
      std::swap(part.start, part.end);
      std::swap(part.start_cost, part.end_cost);
    }
    if (part.start < part.end) runs.push_back(part);
  }
  if (!rises) std::reverse(runs.begin() + first_added, runs.end());
}

// Adds a run on a link all of which is a start, so that no part costs more than that start.
void add_capped(const Run& run, double cost, std::uint32_t facility, std::vector<Run>& runs) {
  const std::size_t first = runs.size();
  add_in_bands(run, std::array{cost, never}, runs);
  for (Run& part : std::span(runs).subspan(first)) {
    const bool is_tie = part.start_cost == cost && part.end_cost == cost;
    if (part.band > 0 || (is_tie && facility < part.facility))
      part = {part.road, facility, 0, part.start, part.end, cost, cost};
  }
}

}  // namespace

std::vector<Run> in_bands(std::span<const Run> runs, std::span<const double> breaks) {
  if (breaks.empty()) return {runs.begin(), runs.end()};
  std::vector<Run> parts;
  parts.reserve(runs.size() + runs.size() / 8);
  for (const Run& run : runs) add_in_bands(run, breaks, parts);
  return parts;
}

Dijkstra::Dijkstra(const Network& network)
    : network_(&network), entries_(network.arc_id_count(), Arrival()) {}

std::vector<Run> Dijkstra::reach(std::span<const Start> starts, double limit) {
  settle(starts, limit);
  std::map<LinkId, Arrival> whole_starts;
  for (const Start& start : starts) {
    if (!start.link) continue;
    Arrival& least = whole_starts[*start.link];
    least = std::min(least, {start.cost, start.facility});
  }
  std::vector<LinkId> links;
  for (const std::uint32_t arc : entered_) {
    if (arc / 2 < network_->link_count()) links.push_back(arc / 2);
  }
  sort_unique(links);

  std::vector<Run> runs;
  runs.reserve(links.size() + links.size() / 8);
  std::vector<Run> own;
  for (const LinkId link : links) {
    own.clear();
    add_runs(link, own);
    if (const auto start = whole_starts.find(link); start != whole_starts.end()) {
      for (const Run& run : std::exchange(own, {}))
        add_capped(run, start->second.cost, start->second.facility, own);
    }
    for (const Run& run : own) add_in_bands(run, {&limit, 1}, runs);
  }
  return runs;
}

// Arrivals are taken cheapest first, so the first that may enter an arc is the best. A blocked node
// is never reached, though the links that lead to it are.
void Dijkstra::settle(std::span<const Start> starts, double limit) {
  for (const std::uint32_t arc : entered_) entries_[arc] = {};
  entered_.clear();

  struct Visit {
    Arrival arrival;
    NodeId node = 0;
    const Arc* by = nullptr;
  };
  const auto is_later = [](const Visit& a, const Visit& b) { return a.arrival > b.arrival; };
  std::priority_queue<Visit, std::vector<Visit>, decltype(is_later)> queue(is_later);
  const auto is_new = [&](const Arc& arc) { return entries_[arc.id].cost == never; };
  const auto offer = [&](const Visit& visit) {
    if (visit.arrival.cost <= limit && !network_->is_blocked(visit.node) &&
        std::ranges::any_of(network_->arcs_from(visit.node), is_new)) {
      queue.push(visit);
    }
  };
  for (const Start& start : starts) offer({{start.cost, start.facility}, start.node});
  while (!queue.empty()) {
    const auto [arrival, node, by] = queue.top();
    queue.pop();
    const bool may_be_barred = by != nullptr && network_->has_turn_rules();
    for (const Arc& arc : network_->arcs_from(node)) {
      if (!is_new(arc) || (may_be_barred && !network_->allows(*by, arc))) continue;
      entries_[arc.id] = arrival;
      entered_.push_back(arc.id);
      offer({{arrival.cost + arc.cost, arrival.facility}, arc.to, &arc});
    }
  }
}

void Dijkstra::add_runs(LinkId id, std::vector<Run>& runs) const {
  const Link& link = network_->link(id);
  const Arrival from = entries_[2 * std::size_t{id}];
  const Arrival to = entries_[2 * std::size_t{id} + 1];
  // These sums are the search's own, so a link that a cheapest route runs through is never cut.
  Run ahead{link.road, from.facility, 0, link.start, link.end, from.cost, from.cost + link.forward};
  Run back{link.road, to.facility, 0, link.start, link.end, to.cost + link.backward, to.cost};
  if (back.start_cost == never || ahead.end_cost <= to.cost) return runs.push_back(ahead);
  if (ahead.end_cost == never || back.start_cost <= from.cost) return runs.push_back(back);

  const double lead = back.start_cost - from.cost;
  const double both_ways = link.forward + link.backward;
  ahead.end = back.start =
      std::min(link.start + lead * (link.end - link.start) / both_ways, link.end);
  ahead.end_cost = back.start_cost = std::max(from.cost + lead * link.forward / both_ways, to.cost);
  if (ahead.start < ahead.end) runs.push_back(ahead);
  if (back.start < back.end) runs.push_back(back);
}

}  // namespace svd::detail::network
