// The inserter's work on segments. Crossings and overlaps are found by the conflict search itself:
// the first site that a segment meets is a site of a vertex in conflict with it, or else a
// neighbour of the end from which the search starts.
#include <limits>
#include <stdexcept>
#include <string>

#include "diagram/build/inserter.hpp"
#include "predicates/rounding.hpp"

namespace svd::detail {

class Inserter::SegmentProbe {
 public:
  SegmentProbe(Inserter& inserter, const SiteRecord& piece)
      : sites_(inserter.graph_.sites),
        conflicts_(inserter.conflicts_),
        territory_(inserter.territory_),
        piece_(piece),
        from_(sites_.spot(piece.from)),
        to_(sites_.spot(piece.to)) {}

  [[nodiscard]] const SiteRecord& piece() const { return piece_; }
  [[nodiscard]] const Finding& finding() const { return finding_; }

  bool conflicts(TriangleId triangle) { return conflicts_.with_segment(triangle, piece_); }
  bool keeps_middle(HalfEdge edge) { return conflicts_.keeps_middle(edge, {{}, forward()}); }

  [[gnu::always_inline]] bool admits(SiteRef site) {
    if (!territory_.holds(site)) return stop({Finding::out_of_reach});
    if (site.is_infinity()) return true;
    if (!site.is_segment()) return is_end(site) || certain_side(site) != 0 || admits_point(site);
    const SiteRecord& other = sites_[site];
    if (is_end(other.from) || is_end(other.to)) {
      const SiteRef far_end = is_end(other.from) ? other.to : other.from;
      if (is_end(far_end)) return stop({Finding::same_segment, site});
      return certain_side(far_end) != 0 || admits_point(far_end);
    }
    return certain_side(other.from) * certain_side(other.to) > 0 || admits_segment(site);
  }

 private:
  [[nodiscard]] Directed forward() const { return {&piece_, false}; }
  [[nodiscard]] bool is_end(SiteRef site) const { return site == piece_.from || site == piece_.to; }

  bool stop(Finding finding) {
    finding_ = finding;
    return false;
  }

  // 0 where doubles cannot tell.
  [[nodiscard, gnu::always_inline]] int certain_side(SiteRef point) const {
    const Offset offset(sites_.spot(point), from_, piece_.xy);
    return static_cast<int>(offset.across > offset.error) -
           static_cast<int>(offset.across < -offset.error);
  }

  // -1 at or before the piece's start, 1 at or past its end, and 0 between.
  int stretch(SiteRef point) {
    Predicates& predicates = conflicts_.predicates();
    if (predicates.ahead(forward(), from_, sites_.spot(point)) <= 0) return -1;
    return predicates.ahead(forward(), to_, sites_.spot(point)) >= 0 ? 1 : 0;
  }

  bool admits_point(SiteRef point) {
    return stretch(point) != 0 ||
           conflicts_.predicates().side(forward(), sites_.spot(point)) != 0 ||
           stop({Finding::point_on_it, point});
  }

  bool admits_segment(SiteRef site) {
    const SiteRecord& other = sites_[site];
    if (stretch(other.from) * stretch(other.to) > 0) return true;
    Predicates& predicates = conflicts_.predicates();
    const int from_side = predicates.side(forward(), sites_.spot(other.from));
    const int to_side = predicates.side(forward(), sites_.spot(other.to));
    if (from_side == 0 && stretch(other.from) == 0) return stop({Finding::point_on_it, other.from});
    if (to_side == 0 && stretch(other.to) == 0) return stop({Finding::point_on_it, other.to});
    const Directed line = sites_.directed(site);
    return from_side * to_side >= 0 ||
           predicates.side(line, from_) * predicates.side(line, to_) >= 0 ||
           stop({Finding::crossing, site});
  }

  const SiteTable& sites_;
  Conflicts& conflicts_;
  const Territory& territory_;
  const SiteRecord& piece_;
  Spot from_;
  Spot to_;
  Finding finding_;
};

// With no vertex of an end's cell in conflict, the piece runs straight into a neighbour. If that is
// its other end, it takes the middle of the edge between them.
Inserter::Finding Inserter::search_neighbours(SiteRef end, SegmentProbe& probe) {
  const SiteRef other_end = end == probe.piece().from ? probe.piece().to : probe.piece().from;
  HalfEdge between = none;
  bool is_free = true;
  graph_.for_each_edge(end, [&](HalfEdge edge) {
    if (graph_.right(edge) == other_end) between = edge;
    is_free = is_free && probe.admits(graph_.right(edge));
  });
  if (!is_free) return probe.finding();
  if (between == none) throw std::logic_error("a segment is in conflict with nothing");
  cavity_.take_middle_of(between);
  return {};
}

// Most segments of a map join two neighbours. A vertex of both is in conflict, and ids find it.
HalfEdge Inserter::edge_to_search_from(SiteRef end, const SiteRecord& piece) const {
  const HalfEdge first = graph_.sites[end].edge;
  if (end != piece.from || end.is_crossing() || piece.to.is_crossing()) return first;
  HalfEdge edge = first;
  for (int step = 0; step < 8 && territory_.holds(graph_.at(edge)); ++step) {
    if (graph_.right(edge) == piece.to) return edge;
    edge = graph_.next(edge);
  }
  return first;
}

// Empty if the end's cell has more than `patience` vertices, and none of the first is in conflict.
std::optional<Inserter::Finding> Inserter::search_from(SiteRef end, unsigned patience,
                                                       SegmentProbe& probe) {
  if (!territory_.holds(end)) return Finding{Finding::out_of_reach};
  const HalfEdge first = edge_to_search_from(end, probe.piece());
  for (HalfEdge edge = first; patience > 0; --patience) {
    if (!territory_.holds(graph_.at(edge))) return Finding{Finding::out_of_reach};
    if (probe.conflicts(triangle_of(edge))) {
      if (!cavity_.find_conflict_region(triangle_of(edge), probe)) cavity_.clear();
      return probe.finding();
    }
    edge = graph_.next(edge);
    if (edge == first) return search_neighbours(end, probe);
  }
  return std::nullopt;
}

// Takes turns between the ends, so that a spoke does not pay for the size of its hub.
Inserter::Finding Inserter::find_conflict_region(const SiteRecord& piece) {
  SegmentProbe probe(*this, piece);
  for (unsigned turn = 0;; ++turn) {
    const SiteRef end = turn % 2 == 0 ? piece.from : piece.to;
    if (const auto finding = search_from(end, 16U << turn / 2, probe)) return *finding;
  }
}

bool Inserter::try_insert_segment(SiteRef segment) {
  if (find_conflict_region(graph_.sites[segment]).kind != Finding::region) return false;
  cavity_.fill(segment, journal_);
  return true;
}

void Inserter::count_crossings(std::uint32_t count) {
  if (territory_.is_confined()) {
    uncounted_crossings_ += count;
    return;
  }
  graph_.counts.points += count;
  graph_.counts.crossings += count;
  if (graph_.counts.crossings > options_.max_crossings) {
    throw TooManyCrossings("the segments cross in more than " +
                           std::to_string(options_.max_crossings) + " places");
  }
}

SiteRef Inserter::insert_crossing(SiteRef segment, InputId input) {
  const InputId crossed = graph_.sites[segment].line;
  const SiteRef point = SiteRef::crossing(new_site());
  graph_.sites[point] = {rounded_crossing(graph_.sites.inputs[crossed], graph_.sites.inputs[input]),
                         point, SiteRef::point(input), crossed};
  graph_.site_inputs[point.index()].is_bare_crossing = 1;
  split(segment, point, input);
  count_crossings(1);
  return point;
}

void Inserter::reject_point(SiteRef point, InputId input) const {
  const Point place = graph_.sites[point].xy;
  InputId other = 0;
  while (graph_.is_removed(other) ||
         (graph_.sites.inputs[other].from != place && graph_.sites.inputs[other].to != place)) {
    ++other;
  }
  throw CrossingError(other, input);
}

// The lists of inputs are common to all territories. A segment is split only if its whole cell is
// in this one, since any inserter that is next to that cell may read its ends.
bool Inserter::can_act_on(const Finding& finding) const {
  if (!territory_.is_confined()) return true;
  if (finding.kind != Finding::crossing) {
    return finding.kind == Finding::region || finding.kind == Finding::point_on_it;
  }
  const HalfEdge first = graph_.sites[finding.site].edge;
  for (HalfEdge edge = first; territory_.holds(graph_.at(edge));) {
    edge = graph_.next(edge);
    if (edge == first) return true;
  }
  return false;
}

bool Inserter::try_insert_piece(Piece piece, std::size_t most_sites, std::vector<Piece>& rest) {
  const InputId input = piece.input;
  const Point direction = unit_direction(graph_.sites.inputs[input]);
  bool has_advanced = false;
  pending_pieces_.assign({piece});
  // A step makes two sites at most: a crossing, and the far part of what it splits.
  for (std::size_t made = 0; !pending_pieces_.empty() && made + 2 <= most_sites;) {
    const SiteRecord next{direction, pending_pieces_.back().from, pending_pieces_.back().to, input};
    const Finding finding = find_conflict_region(next);
    if (!can_act_on(finding)) break;
    has_advanced = true;
    pending_pieces_.pop_back();
    if (finding.kind == Finding::same_segment) {
      add_input(finding.site, input);
    } else if (finding.kind == Finding::region) {
      const SiteRef segment = SiteRef::segment(new_site());
      graph_.sites[segment] = next;
      graph_.site_inputs[segment.index()].lowest = input;
      cavity_.fill(segment, journal_);
      ++made;
    } else {
      SiteRef middle = finding.site;
      if (finding.kind == Finding::crossing) {
        middle = insert_crossing(finding.site, input);
        made += 2;
      }
      if (options_.crossings == Crossings::reject) reject_point(middle, input);
      pending_pieces_.push_back({middle, next.to, input});
      pending_pieces_.push_back({next.from, middle, input});
    }
  }
  rest.insert(rest.end(), pending_pieces_.begin(), pending_pieces_.end());
  return has_advanced;
}

void Inserter::insert_segment(SiteRef from, SiteRef to, InputId input) {
  if (runs_backwards(graph_.sites.inputs[input])) std::swap(from, to);
  std::vector<Piece> rest;
  try_insert_piece({from, to, input}, std::numeric_limits<std::size_t>::max(), rest);
}

}  // namespace svd::detail
