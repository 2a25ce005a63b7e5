#include "shapes/network/network.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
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
    : ends_(roads.size()), is_reversed_(places.is_reversed) {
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
  make_turn_rules(places.turns);
  for (const RoadPlace& block : places.blocks) is_blocked_[node_at(block)] = true;
}

void Network::number_vertices(std::span<const Road> roads) {
  struct End {
    Point point;
    double level;
    NodeId* vertex;
    bool is_loose;
  };
  const auto continues = [&](std::size_t road) {
    return road > 0 && roads[road].line.from == roads[road - 1].line.to &&
           roads[road].levels[0] == roads[road - 1].levels[1] && !roads[road].is_loose[0];
  };
  std::vector<End> all;
  for (std::size_t i = 0; i < roads.size(); ++i) {
    const Road& road = roads[i];
    if (!continues(i))
      all.push_back({road.line.from, road.levels[0], &ends_[i].from, road.is_loose[0]});
    all.push_back({road.line.to, road.levels[1], &ends_[i].to, road.is_loose[1]});
  }
  std::ranges::sort(all, [](const End& a, const End& b) {
    return a.point != b.point ? is_before(a.point, b.point) : a.level < b.level;
  });
  std::optional<NodeId> loose_vertex;  // At the point in hand.
  for (auto begin = all.begin(), end = begin; begin != all.end(); begin = end) {
    if (begin == all.begin() || begin->point != (begin - 1)->point) loose_vertex.reset();
    while (end != all.end() && end->point == begin->point && end->level == begin->level) ++end;
    const bool is_loose = std::ranges::any_of(begin, end, &End::is_loose);
    const NodeId vertex = is_loose && loose_vertex ? *loose_vertex : vertex_count_++;
    if (is_loose) loose_vertex = vertex;
    std::for_each(begin, end, [&](const End& one) { *one.vertex = vertex; });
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
    if ((ends_[road].from != ends_[stand_in].from) != is_reversed_) std::swap(forward, backward);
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
      if (link.forward < never) visit(link.from, Arc{link.to, 2 * id, link.forward});
      if (link.backward < never) visit(link.to, Arc{link.from, 2 * id + 1, link.backward});
    }
    auto id = static_cast<std::uint32_t>(2 * links_.size());
    for (const Join& join : joins) {
      if (join.cost == 0) continue;
      visit(node_at(join.first), Arc{node_at(join.second), id++, join.cost});
      visit(node_at(join.second), Arc{node_at(join.first), id++, join.cost});
    }
  };
  arc_id_count_ = 2 * (links_.size() + joins.size());
  first_arcs_.assign(node_count() + 1, 0);
  for_each_arc([&](NodeId from, const Arc&) { ++first_arcs_[from]; });
  std::partial_sum(first_arcs_.begin(), first_arcs_.end(), first_arcs_.begin());
  arcs_.resize(first_arcs_.back());
  for_each_arc([&](NodeId from, const Arc& arc) { arcs_[--first_arcs_[from]] = arc; });
}

void Network::make_turn_rules(std::span<const Turn> turns) {
  for (const Turn& turn : turns)
    turn_rules_.push_back({node_at(turn.from), link_at(turn.from), link_at(turn.to), turn.is_only});
  std::ranges::sort(turn_rules_, {}, &TurnRule::node);
}

bool Network::allows(const Arc& in, const Arc& out) const {
  const std::span<const Arc> ways_on = arcs_from(in.to);
  if (in.link() == out.link()) {
    return std::ranges::all_of(
        ways_on, [&](const Arc& arc) { return arc.id == out.id || is_blocked(arc.to); });
  }
  const LinkId from = (is_reversed_ ? out : in).link();
  const LinkId to = (is_reversed_ ? in : out).link();
  bool is_allowed = true;
  for (const TurnRule& rule : std::ranges::equal_range(turn_rules_, in.to, {}, &TurnRule::node)) {
    if (rule.from != from) continue;
    if (rule.to == to) return rule.is_only;
    if (rule.is_only) is_allowed = false;
  }
  return is_allowed;
}

LinkId Network::link_at(RoadPlace place) const {
  place = on_stand_in(place);
  place.along = std::min(place.along, ends_[place.road].length);
  const auto end_of = [](const Link& link) { return RoadPlace{link.road, link.end}; };
  return static_cast<LinkId>(std::ranges::lower_bound(links_, place, std::less<>(), end_of) -
                             links_.begin());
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
