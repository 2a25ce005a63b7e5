#include "shapes/network/network.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/disjoint_sets.hpp"

namespace svd::detail::network {
namespace {

// Multiplying first keeps round figures exact, so that a break can fall just on a road's end.
double fraction_of(double cost, double part, double whole) {
  return part == whole ? cost : cost * part / whole;
}

}  // namespace

Network::Network(std::span<const Road> roads, const NetworkPlaces& places, const Network* like)
    : ends_(roads.size()) {
  if (like != nullptr) {
    ends_ = like->ends_;
    vertex_count_ = like->vertex_count_;
  } else {
    number_vertices(roads);
    find_repeats(roads);
  }
  number_cuts(places);
  make_links(roads);
  make_arcs(places.joins);
  for (const RoadPlace& block : places.blocks) is_blocked_[node_at(block)] = true;
}

void Network::number_vertices(std::span<const Road> roads) {
  struct End {
    Point point;
    NodeId* vertex;
  };
  const auto continues = [&](std::size_t road) {
    return road > 0 && roads[road].line.from == roads[road - 1].line.to;
  };
  std::vector<End> all;
  for (std::size_t road = 0; road < roads.size(); ++road) {
    if (!continues(road)) all.push_back({roads[road].line.from, &ends_[road].from});
    all.push_back({roads[road].line.to, &ends_[road].to});
  }
  std::ranges::sort(all, [](const End& a, const End& b) { return is_before(a.point, b.point); });
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (i == 0 || all[i].point != all[i - 1].point) ++vertex_count_;
    *all[i].vertex = vertex_count_ - 1;
  }
  for (std::size_t road = 0; road < roads.size(); ++road) {
    if (continues(road)) ends_[road].from = ends_[road - 1].to;
    ends_[road].length = roads[road].length();
  }
}

void Network::find_repeats(std::span<const Road> roads) {
  // Vertex ids leave their top bit free, since a diagram has at most 2^29 sites.
  std::vector<std::pair<std::uint64_t, RoadId>> keyed(roads.size());
  for (RoadId road = 0; road < roads.size(); ++road) {
    const auto [low, high] = std::minmax(ends_[road].from, ends_[road].to);
    const std::uint64_t access = roads[road].gives_access ? 1 : 0;
    keyed[road] = {(access << 63U) | (std::uint64_t{low} << 32U) | high, road};
  }
  std::ranges::sort(keyed);
  RoadId lowest = 0;
  for (std::size_t i = 0; i < keyed.size(); ++i) {
    if (i == 0 || keyed[i].first != keyed[i - 1].first) lowest = keyed[i].second;
    ends_[keyed[i].second].stand_in = lowest;
  }
}

void Network::number_cuts(const NetworkPlaces& places) {
  const auto cut_at = [&](RoadPlace given) {
    const RoadPlace place = on_stand_in(given);
    if (place.along > 0 && place.along < ends_[place.road].length) cuts_.push_back(place);
  };
  for (const Join& join : places.joins) {
    cut_at(join.first);
    cut_at(join.second);
  }
  std::ranges::for_each(places.blocks, cut_at);
  std::ranges::for_each(places.stops, cut_at);
  std::ranges::sort(cuts_);
  cuts_.erase(std::unique(cuts_.begin(), cuts_.end()), cuts_.end());

  nodes_.resize(vertex_count_ + cuts_.size());
  DisjointSets same_places(nodes_.size());
  for (const Join& join : places.joins) {
    if (join.cost > 0) continue;
    same_places.unite(vertex_or_cut_at(join.first), vertex_or_cut_at(join.second));
  }
  NodeId count = 0;
  for (std::uint32_t i = 0; i < nodes_.size(); ++i) {
    const std::uint32_t lowest = same_places.find(i);
    nodes_[i] = lowest == i ? count++ : nodes_[lowest];
  }
  is_blocked_.resize(count);
}

void Network::make_links(std::span<const Road> roads) {
  std::vector<std::pair<double, double>> costs(roads.size(), {never, never});
  for (RoadId road = 0; road < roads.size(); ++road) {
    const RoadId stand_in = ends_[road].stand_in;
    auto [forward, backward] = std::pair(roads[road].forward, roads[road].backward);
    if (ends_[road].from != ends_[stand_in].from) std::swap(forward, backward);
    costs[stand_in] = {std::min(costs[stand_in].first, forward),
                       std::min(costs[stand_in].second, backward)};
  }

  links_.reserve(roads.size() + cuts_.size());
  std::size_t cut = 0;
  for (RoadId road = 0; road < roads.size(); ++road) {
    const Ends& ends = ends_[road];
    if (ends.stand_in != road) continue;
    NodeId from = nodes_[ends.from];
    double start = 0;
    const auto link_to = [&](NodeId to, double end) {
      links_.push_back({road, from, to, start, end,
                        fraction_of(costs[road].first, end - start, ends.length),
                        fraction_of(costs[road].second, end - start, ends.length)});
      from = to;
      start = end;
    };
    for (; cut < cuts_.size() && cuts_[cut].road == road; ++cut) {
      link_to(nodes_[vertex_count_ + cut], cuts_[cut].along);
    }
    link_to(nodes_[ends.to], ends.length);
  }
}

void Network::make_arcs(std::span<const Join> joins) {
  const auto for_each_arc = [&](const auto& visit) {
    for (LinkId id = 0; id < links_.size(); ++id) {
      const Link& link = links_[id];
      if (link.forward < never) visit(link.from, Arc{link.to, id, link.forward});
      if (link.backward < never) visit(link.to, Arc{link.from, id, link.backward});
    }
    for (const Join& join : joins) {
      if (join.cost == 0) continue;
      visit(node_at(join.first), Arc{node_at(join.second), Arc::no_link, join.cost});
      visit(node_at(join.second), Arc{node_at(join.first), Arc::no_link, join.cost});
    }
  };
  first_arcs_.assign(node_count() + 1, 0);
  for_each_arc([&](NodeId from, const Arc&) { ++first_arcs_[from]; });
  std::partial_sum(first_arcs_.begin(), first_arcs_.end(), first_arcs_.begin());
  arcs_.resize(first_arcs_.back());
  for_each_arc([&](NodeId from, const Arc& arc) { arcs_[--first_arcs_[from]] = arc; });
}

RoadPlace Network::on_stand_in(RoadPlace place) const {
  const Ends& ends = ends_[place.road];
  const bool is_reversed = ends.from != ends_[ends.stand_in].from;
  return {ends.stand_in, is_reversed ? ends.length - place.along : place.along};
}

std::uint32_t Network::vertex_or_cut_at(RoadPlace place) const {
  place = on_stand_in(place);
  const Ends& ends = ends_[place.road];
  if (place.along <= 0) return ends.from;
  if (place.along >= ends.length) return ends.to;
  const auto rank = std::lower_bound(cuts_.begin(), cuts_.end(), place) - cuts_.begin();
  return vertex_count_ + static_cast<std::uint32_t>(rank);
}

NodeId Network::node_at(RoadPlace place) const { return nodes_[vertex_or_cut_at(place)]; }

Components Network::components() const {
  DisjointSets connected(node_count());
  for (NodeId node = 0; node < node_count(); ++node) {
    for (const Arc& arc : arcs_from(node)) connected.unite(node, arc.to);
  }
  Components components{std::vector<std::uint32_t>(node_count()), {}};
  std::uint32_t count = 0;
  for (NodeId node = 0; node < node_count(); ++node) {
    const NodeId lowest = connected.find(node);
    components.of_node[node] = lowest == node ? count++ : components.of_node[lowest];
  }
  components.lengths.resize(count);
  for (const Link& link : links_)
    components.lengths[components.of_node[link.from]] += link.end - link.start;
  return components;
}

}  // namespace svd::detail::network
