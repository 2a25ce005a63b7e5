#include "shapes/network/scraps.hpp"

#include "base/box_tree.hpp"
#include "base/disjoint_sets.hpp"

namespace svd::detail::network {
namespace {

// By link: whether travel enters it, with turn rules ignored.
std::vector<bool> links_entered(const Network& network, std::span<const RoadPlace> starts) {
  std::vector<bool> is_entered(network.arc_id_count() / 2);
  std::vector<bool> is_reached(network.node_count());
  std::vector<NodeId> pending;
  const auto reach = [&](NodeId node) {
    if (!is_reached[node] && !network.is_blocked(node)) pending.push_back(node);
    is_reached[node] = true;
  };
  for (const RoadPlace& start : starts) {
    is_entered[network.link_at(start)] = true;
    for (const NodeId node : network.ways_from(start)) reach(node);
  }
  while (!pending.empty()) {
    const NodeId node = pending.back();
    pending.pop_back();
    for (const Arc& arc : network.arcs_from(node)) {
      is_entered[arc.link()] = true;
      reach(arc.to);
    }
  }
  return is_entered;
}

}  // namespace

std::vector<RoadId> find_scraps(std::span<const Road> roads, const Network& network,
                                std::span<const RoadPlace> starts, double limit, double detour) {
  const std::vector<bool> is_entered = links_entered(network, starts);
  std::vector<bool> is_live(roads.size());
  DisjointSets pieces(network.node_count());
  std::vector<const Link*> others;
  for (LinkId id = 0; id < network.link_count(); ++id) {
    const Link& link = network.link(id);
    if (is_entered[id]) {
      is_live[link.road] = true;
    } else {
      pieces.unite(link.from, link.to);
      others.push_back(&link);
    }
  }
  std::vector<double> lengths(network.node_count());
  for (const Link* link : others) lengths[pieces.find(link->from)] += link->end - link->start;

  std::vector<RoadId> candidates;
  std::vector<Box> middles;
  for (RoadId road = 0; road < roads.size(); ++road) {
    if (!roads[road].gives_access || is_live[network.on_stand_in({road, 0}).road] ||
        lengths[pieces.find(network.node_at({road, 0}))] >= limit)
      continue;
    const Point middle = (roads[road].line.from + roads[road].line.to) * 0.5;
    candidates.push_back(road);
    middles.push_back({middle, middle});
  }
  const BoxTree tree(middles);
  std::vector<bool> is_found(candidates.size());
  std::vector<RoadId> scraps;
  for (RoadId road = 0; road < roads.size(); ++road) {
    if (!is_live[road] || !roads[road].gives_access) continue;
    const Segment line = roads[road].line;
    tree.visit_intersecting(grown(box_of(line), detour), [&](std::uint32_t i) {
      if (is_found[i] || distance(nearest_point(line, middles[i].min), middles[i].min) > detour)
        return;
      is_found[i] = true;
      scraps.push_back(candidates[i]);
    });
  }
  return scraps;
}

}  // namespace svd::detail::network
