// The inserter's work on segments. Crossings and overlaps are found by the conflict search itself:
// the first site that a segment meets is a site of a vertex in conflict with it, or else a
// neighbour of the end from which the search starts.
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
        range_(inserter.range_),
        piece_(piece),
        from_(sites_.spot(piece.from)),
        to_(sites_.spot(piece.to)) {}

  [[nodiscard]] const SiteRecord& piece() const { return piece_; }
  [[nodiscard]] const Finding& finding() const { return finding_; }

  bool conflicts(TriangleId triangle) { return conflicts_.with_segment(triangle, piece_); }
  bool keeps_middle(HalfEdge edge) { return conflicts_.keeps_middle(edge, {{}, forward()}); }

  bool admits(SiteRef site) {
    if (!range_.holds(site)) return stop({Finding::out_of_range});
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
  [[nodiscard]] int certain_side(SiteRef point) const {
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
  SiteRange range_;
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

// Empty if the end's cell has more than `patience` vertices, and none of the first is in conflict.
std::optional<Inserter::Finding> Inserter::search_from(SiteRef end, unsigned patience,
                                                       SegmentProbe& probe) {
  const HalfEdge first = graph_.sites[end].edge;
  for (HalfEdge edge = first; patience > 0; --patience) {
    if (!range_.holds(graph_.at(edge))) return Finding{Finding::out_of_range};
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
  const SiteRecord& piece = graph_.sites[segment];
  if (!range_.holds(piece.from) || !range_.holds(piece.to)) return false;
  if (find_conflict_region(piece).kind != Finding::region) return false;
  cavity_.fill(segment, journal_);
  return true;
}

SiteRef Inserter::insert_crossing(SiteRef segment, InputId input) {
  if (options_.crossings == Crossings::resolve &&
      graph_.counts.crossings >= options_.max_crossings) {
    throw TooManyCrossings("the segments cross in more than " +
                           std::to_string(options_.max_crossings) + " places");
  }
  const InputId crossed = graph_.sites[segment].line;
  const SiteRef point = SiteRef::crossing(new_site());
  graph_.sites[point] = {rounded_crossing(graph_.sites.inputs[crossed], graph_.sites.inputs[input]),
                         point, SiteRef::point(input), crossed};
  graph_.site_inputs[point.index()].is_bare_crossing = 1;
  split(segment, point, input);
  ++graph_.counts.points;
  ++graph_.counts.crossings;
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

void Inserter::insert_segment(SiteRef from, SiteRef to, InputId input) {
  const Point direction = unit_direction(graph_.sites.inputs[input]);
  if (runs_backwards(graph_.sites.inputs[input])) std::swap(from, to);
  pending_pieces_.assign({{from, to}});
  while (!pending_pieces_.empty()) {
    const SiteRecord piece{direction, pending_pieces_.back().first, pending_pieces_.back().second,
                           input};
    pending_pieces_.pop_back();
    const Finding finding = find_conflict_region(piece);
    if (finding.kind == Finding::same_segment) {
      add_input(finding.site, input);
    } else if (finding.kind == Finding::region) {
      const SiteRef segment = SiteRef::segment(new_site());
      graph_.sites[segment] = piece;
      graph_.site_inputs[segment.index()].lowest = input;
      cavity_.fill(segment, journal_);
    } else {
      const SiteRef middle =
          finding.kind == Finding::crossing ? insert_crossing(finding.site, input) : finding.site;
      if (options_.crossings == Crossings::reject) reject_point(middle, input);
      pending_pieces_.emplace_back(middle, piece.to);
      pending_pieces_.emplace_back(piece.from, middle);
    }
  }
}

}  // namespace svd::detail
