#include "shapes/network/network.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "base/disjoint_sets.hpp"

namespace svd::detail::network {
namespace {

// Multiplying first keeps round figures exact, so that a break can fall just on a road's end.
double fraction_of(double cost, double part, double whole) {
  return part == whole ? cost : cost * part / whole;
}

using Key = std::array<std::uint64_t, 3>;

Key key_of(Point point, double level) {
  // Adding 0 makes the two zeros one.
  return std::bit_cast<Key>(std::array{point.x + 0.0, point.y + 0.0, level + 0.0});
}

// Finds the first item that had the same key. It is an open hash table of item numbers, since
// sorting, or a table with a node for each key, would take most of the time of making a network.
template <typename KeyOf>
class FirstAlike {
 public:
  FirstAlike(std::size_t most, KeyOf key_of)
      : key_of_(key_of), slots_(std::bit_ceil(most + most / 2 + 1), vacant) {}

  std::uint32_t add(std::uint32_t item) {
    const Key key = key_of_(item);
    std::uint64_t hash = 0;
    for (const std::uint64_t word : key) {
      hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
      hash ^= hash >> 32U;
    }
    for (hash = std::rotl(hash * 0x9E3779B97F4A7C15U, 32);; ++hash) {
      std::uint32_t& slot = slots_[hash & (slots_.size() - 1)];
      if (slot == vacant) return slot = item;
      if (key_of_(slot) == key) return slot;
    }
  }

 private:
  static constexpr std::uint32_t vacant = ~std::uint32_t{0};
  KeyOf key_of_;
  FlatVector<std::uint32_t> slots_;
};

}  // namespace

Network::Network(std::span<const Road> roads, const NetworkPlaces& places, const Network* like)
    : is_reversed_(places.is_reversed) {
  if (like != nullptr) {
    ends_ = like->ends_;
    vertex_count_ = like->vertex_count_;
  } else {
    ends_.assign(roads.size(), {});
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
  // Road i has the ends 2i and 2i + 1.
  const auto count = static_cast<std::uint32_t>(2 * roads.size());
  const auto point_of = [&](std::uint32_t end) {
    return end % 2 == 0 ? roads[end / 2].line.from : roads[end / 2].line.to;
  };
  const auto point_and_level = [&](std::uint32_t end) {
    return key_of(point_of(end), roads[end / 2].levels[end % 2]);
  };
  DisjointSets vertices(count);
  FirstAlike on_level(count, point_and_level);
  std::vector<std::uint32_t> loose_ends;
  for (std::uint32_t end = 0; end < count; ++end) {
    const bool continues = end > 0 && point_and_level(end) == point_and_level(end - 1);
    vertices.unite(end, continues ? end - 1 : on_level.add(end));
    if (roads[end / 2].is_loose[end % 2]) loose_ends.push_back(end);
  }
  FirstAlike at_point(loose_ends.size(),
                      [&](std::uint32_t end) { return key_of(point_of(end), 0); });
  for (const std::uint32_t end : loose_ends) vertices.unite(end, at_point.add(end));

  const auto vertex_of = [&](std::uint32_t end) -> NodeId& {
    return end % 2 == 0 ? ends_[end / 2].from : ends_[end / 2].to;
  };
  for (std::uint32_t end = 0; end < count; ++end) {
    const std::uint32_t lowest = vertices.find(end);
    vertex_of(end) = lowest == end ? vertex_count_++ : vertex_of(lowest);
  }
  for (std::size_t road = 0; road < roads.size(); ++road) ends_[road].length = roads[road].length();
}

void Network::find_repeats(std::span<const Road> roads) {
  FirstAlike alike(roads.size(), [&](RoadId road) {
    const auto [low, high] = std::minmax(ends_[road].from, ends_[road].to);
    return Key{low, high, roads[road].gives_access ? 1U : 0U};
  });
  for (RoadId road = 0; road < roads.size(); ++road) ends_[road].stand_in = alike.add(road);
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
  FlatVector<std::pair<double, double>> costs(roads.size(), {never, never});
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

std::vector<NodeId> Network::ways_from(RoadPlace place) const {
  const Link& link = links_[link_at(place)];
  const double along = on_stand_in(place).along;
  const bool is_inside = along > link.start && along < link.end;
  std::vector<NodeId> nodes;
  if (is_inside ? link.backward < never : along <= link.start) nodes.push_back(link.from);
  if (is_inside ? link.forward < never : along >= link.end) nodes.push_back(link.to);
  return nodes;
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
