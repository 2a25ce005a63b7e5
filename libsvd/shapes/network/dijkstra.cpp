#include "shapes/network/dijkstra.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

namespace svd::detail::network {
namespace {

// Adds the parts of a run between the breaks, up to the last break.
void add_in_bands(const Run& whole, std::span<const double> breaks, std::vector<Run>& runs) {
  if (breaks.empty()) {
    runs.push_back(whole);
    return;
  }
  const auto [low, high] = std::minmax(whole.start_cost, whole.end_cost);
  if (low == high) {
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

}  // namespace

Dijkstra::Dijkstra(const Network& network) : network_(&network), arrivals_(network.node_count()) {}

std::vector<Run> Dijkstra::reach(std::span<const Start> starts, std::span<const double> breaks) {
  settle(starts, breaks.empty() ? never : breaks.back());
  std::vector<Run> runs;
  for (const LinkId link : entered_links()) add_runs(network_->link(link), breaks, runs);
  return runs;
}

// A blocked node is never reached, though the links that lead to it are.
void Dijkstra::settle(std::span<const Start> starts, double limit) {
  for (const NodeId node : reached_) arrivals_[node] = {};
  reached_.clear();

  using Entry = std::pair<Arrival, NodeId>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  const auto offer = [&](NodeId node, Arrival arrival) {
    if (arrival.cost > limit || arrival >= arrivals_[node] || network_->is_blocked(node)) return;
    if (arrivals_[node].cost == never) reached_.push_back(node);
    arrivals_[node] = arrival;
    queue.emplace(arrival, node);
  };
  for (const Start& start : starts) offer(start.node, {start.cost, start.facility});
  while (!queue.empty()) {
    const auto [arrival, node] = queue.top();
    queue.pop();
    if (arrival != arrivals_[node]) continue;
    for (const Arc& arc : network_->arcs_from(node)) {
      offer(arc.to, {arrival.cost + arc.cost, arrival.facility});
    }
  }
}

std::vector<LinkId> Dijkstra::entered_links() const {
  std::vector<LinkId> links;
  for (const NodeId node : reached_) {
    for (const Arc& arc : network_->arcs_from(node)) {
      if (arc.link != Arc::no_link) links.push_back(arc.link);
    }
  }
  std::ranges::sort(links);
  links.erase(std::unique(links.begin(), links.end()), links.end());
  return links;
}

void Dijkstra::add_runs(const Link& link, std::span<const double> breaks,
                        std::vector<Run>& runs) const {
  const Arrival from = arrivals_[link.from];
  const Arrival to = arrivals_[link.to];
  // These sums are the search's own, so a link that a cheapest route runs through is never cut.
  Run ahead{link.road, from.facility, 0, link.start, link.end, from.cost, from.cost + link.forward};
  Run back{link.road, to.facility, 0, link.start, link.end, to.cost + link.backward, to.cost};
  if (back.start_cost == never || ahead.end_cost <= to.cost)
    return add_in_bands(ahead, breaks, runs);
  if (ahead.end_cost == never || back.start_cost <= from.cost)
    return add_in_bands(back, breaks, runs);

  const double lead = back.start_cost - from.cost;
  const double both_ways = link.forward + link.backward;
  ahead.end = back.start =
      std::min(link.start + lead * (link.end - link.start) / both_ways, link.end);
  ahead.end_cost = back.start_cost = std::max(from.cost + lead * link.forward / both_ways, to.cost);
  if (ahead.start < ahead.end) add_in_bands(ahead, breaks, runs);
  if (back.start < back.end) add_in_bands(back, breaks, runs);
}

}  // namespace svd::detail::network
