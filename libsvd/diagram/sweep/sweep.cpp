// Each breakpoint of the beach line traces a Voronoi edge, and each circle event is a Voronoi
// vertex: a triangle of the graph. A segment's ends are sites of their own, so Yap's start event is
// a site event and then a start_event for each segment that leaves the point.
//
// Events at one height need no special case if circle events go first and points go from left to
// right. A point above a breakpoint leaves an arc of no width, and so does one in an angle between
// its own segments. The arc's own circle event removes it at once.
//
// All is well up to the first place where two sites intersect. Before the sweep line passes it they
// are neighbours on the beach line, and are refused.
#include "diagram/sweep/sweep.hpp"

#include <algorithm>
#include <iterator>
#include <memory_resource>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "base/segment_intersection.hpp"
#include "diagram/sweep/breakpoints.hpp"
#include "diagram/sweep/priorities.hpp"
#include "diagram/sweep/traces.hpp"
#include "predicates/predicates.hpp"

namespace svd::detail {
namespace sweep {
namespace {

// A site where the sweep line first meets it. For a segment, it is the side that rises: the left.
struct Arrival {
  Point point;
  SiteRef site;
};

struct Arc;

// Breakpoints move but never pass each other. So arcs are put in by position and compare as equal,
// and the red-black tree is only ever searched for a point of the sweep line.
struct ArcOrder {
  using is_transparent = void;
  Breakpoints breakpoints;

  bool operator()(const Arc& /*first*/, const Arc& /*second*/) const { return false; }
  bool operator()(const Arc& arc, Point site) const;
};

using BeachLine = std::pmr::multiset<Arc, ArcOrder>;  // Yap's T.
using ArcRef = BeachLine::iterator;

struct CircleEvent {
  Priority priority;
  ArcRef arc;
};

struct EventOrder {
  const Priorities* priorities;

  bool operator()(const CircleEvent& first, const CircleEvent& second) const {
    return priorities->is_lower(first.priority, second.priority);
  }
};

using EventQueue = std::pmr::multiset<CircleEvent, EventOrder>;  // Yap's Q, less the sites.

// An arc of the beach line, with the breakpoint at its right end. The first and the last belong to
// the site at infinity.
struct Arc {
  SiteRef site;
  mutable SiteRef next{};
  mutable Trace trace = none;                           // None between the two sides of a segment.
  mutable std::optional<EventQueue::iterator> event{};  // The one that would remove the arc.
};

bool ArcOrder::operator()(const Arc& arc, Point site) const {
  if (arc.next.is_infinity()) return false;
  return arc.site.is_infinity() || !breakpoints.is_before(site, arc.site, arc.next);
}

class Sweep {
 public:
  explicit Sweep(Graph& graph) : graph_(graph), table_(graph.sites), traces_(graph) {}

  DecisionCounts run(const Progress& progress) {
    const std::vector<Arrival> arrivals = sites_from_the_bottom();
    beach_.insert({SiteRef::infinity()});
    std::uint32_t points = 0;
    for (auto next = arrivals.begin(); next != arrivals.end(); ++points) {
      const double done = static_cast<double>(points) / graph_.counts.points;
      if (points % 4096 == 0 && progress && !progress(done)) throw Cancelled();
      const auto [point, site] = *next++;
      while (!events_.empty() && !priorities_.is_above(events_.begin()->priority, point.y)) {
        circle_event();
      }
      const auto arc =
          stopping_[site.index()] == beach_.end() ? site_event(site) : stop_event(site);
      const auto first = std::prev(arc);
      for (; next != arrivals.end() && next->site.is_segment(); ++next) {
        refuse_overlap(next->site, std::next(next)->site);
        start_event(next->site, arc);
      }
      schedule(first, std::next(arc));
    }
    while (!events_.empty()) circle_event();
    close_at_infinity();
    return predicates_.counts();
  }

 private:
  // Each point is followed by the segments that start there, from left to right.
  [[nodiscard]] std::vector<Arrival> sites_from_the_bottom() const {
    std::vector<Arrival> arrivals;
    arrivals.reserve(graph_.site_limit());
    for (std::uint32_t index = 1; index < graph_.site_limit(); ++index) {
      SiteRef site = table_.ref(index);
      if (site.is_segment() && !rises(span_of(table_, site))) site = site.reversed();
      arrivals.push_back({site.is_segment() ? span_of(table_, site).from : table_[site].xy, site});
    }
    std::sort(arrivals.begin(), arrivals.end(), [&](const Arrival& a, const Arrival& b) {
      if (a.point != b.point) return is_swept_before(a.point, b.point);
      if (!a.site.is_segment() || !b.site.is_segment()) return b.site.is_segment();
      return cross_sign(span_of(table_, a.site), span_of(table_, b.site)) < 0;
    });
    return arrivals;
  }

  // ---- Events

  // The arc below the point, X, becomes X, point, X. Returns the point's arc.
  ArcRef site_event(SiteRef point) {
    const auto below = beach_.lower_bound(table_[point].xy);
    if (below->site.is_segment() && lies_on(table_[point].xy, span_of(table_, below->site))) {
      refuse(below->site, point);
    }
    const Trace trace = traces_.open();
    beach_.insert(below, {below->site, point, trace});
    return beach_.insert(below, {point, below->site, trace});
  }

  // The arc of a segment's lower end becomes Yap's four: end, left side, right side, end. The two
  // new breakpoints beside the end move apart along the normal there.
  void start_event(SiteRef left_side, ArcRef end) {
    const Trace normal = traces_.open();
    beach_.insert(end, {end->site, left_side, normal});
    const auto left = beach_.insert(end, {left_side, left_side.reversed()});
    beach_.insert(end, {left_side.reversed(), end->site, normal});
    stopping_[table_.directed(left_side).head().index()] = left;
  }

  // The arc of a segment's upper end comes between its two sides. Returns that arc.
  ArcRef stop_event(SiteRef end) {
    auto left = stopping_[end.index()];
    while (table_.ends_at(std::prev(left)->site, end)) std::advance(left, -2);
    const auto arc = beach_.insert(std::next(left), {end, left->next, traces_.open()});
    left->next = end;
    left->trace = arc->trace;
    // Any more that stop here close an angle with the one before. The edge that the end then shares
    // with the next one's left side goes on along its right side.
    while (table_.ends_at(std::next(arc)->next, end)) {
      const auto next_left = remove_arc(std::next(arc));
      arc->next = next_left->next;
      beach_.erase(next_left);
    }
    return arc;
  }

  void circle_event() {
    const auto right = remove_arc(events_.begin()->arc);
    const auto left = std::prev(right);
    refuse_crossing(left->site, right->site);
    schedule(left, right);
  }

  // The breakpoints that are left run off to infinity, one for each side of the hull. At last only
  // the lowest point has an arc, between the two ends of the edge that it shares with infinity.
  void close_at_infinity() {
    auto arc = std::next(beach_.begin());
    while (!arc->next.is_infinity()) arc = remove_arc(arc);
    traces_.join(beach_.begin()->trace, arc->trace);
  }

  // The arc's two breakpoints meet in a vertex, and go on as one. Returns the next arc.
  ArcRef remove_arc(ArcRef arc) {
    cancel_event(*arc);
    const Arc& left = *std::prev(arc);
    left.trace = traces_.add_vertex({left.site, arc->site, arc->next}, left.trace, arc->trace);
    left.next = arc->next;
    return beach_.erase(arc);
  }

  // ---- The queue

  // Replaces the circle events of the arcs from `first` to `last`, both included.
  void schedule(ArcRef first, ArcRef last) {
    SiteRef before = first->site.is_infinity() ? first->site : std::prev(first)->site;
    for (auto arc = first;; before = arc++->site) {
      cancel_event(*arc);
      const SiteTriple arcs{before, arc->site, arc->next};
      if (!has_infinity(arcs) && converge(table_, arcs) && !is_past_stop(arcs)) {
        arc->event = events_.insert({priorities_.of(arcs), arc});
      }
      if (arc == last) return;
    }
  }

  void cancel_event(const Arc& arc) {
    if (arc.event) events_.erase(*std::exchange(arc.event, std::nullopt));
  }

  // The underside of a horizontal segment covers the arcs below it all at one height, from left to
  // right. So it is not the height that tells whether the segment stops first.
  bool is_past_stop(const SiteTriple& arcs) {
    if (!is_underside(table_, arcs[0]) || table_.ends_at(arcs[0], arcs[1])) return false;
    const Directed underside = table_.directed(arcs[0]);
    const Spot stop = table_.spot(underside.tail());
    return predicates_.center_ahead(classify(table_, arcs), underside, stop) <= 0;
  }

  // ---- Sites that intersect

  // For a segment that starts, and the site that arrives after it.
  void refuse_overlap(SiteRef segment, SiteRef next) const {
    const Segment span = span_of(table_, segment);
    if (next.is_segment() ? cross_sign(span, span_of(table_, next)) == 0
                          : span.from.y == span.to.y && !table_.ends_at(segment, next)) {
      refuse(segment, next);
    }
  }

  void refuse_crossing(SiteRef left, SiteRef right) const {
    if (!left.is_segment() || !right.is_segment()) return;
    if (table_.ends_at(left, table_[right].from) || table_.ends_at(left, table_[right].to)) return;
    if (intersection_of(span_of(table_, left), span_of(table_, right)) != Intersection::disjoint) {
      refuse(left, right);
    }
  }

  [[noreturn]] void refuse(SiteRef segment, SiteRef other) const {
    // A point that is only the end of segments has no input of its own.
    InputId input = graph_.site_inputs[other.index()].lowest;
    for (std::uint32_t index = 1; input == none; ++index) {
      if (table_.ends_at(table_.ref(index), other)) input = table_.records[index].line;
    }
    throw CrossingError(table_[segment].line, input);
  }

  const Graph& graph_;
  const SiteTable& table_;
  Traces traces_;
  Predicates predicates_{table_};
  Priorities priorities_{table_, predicates_.counts()};
  std::pmr::unsynchronized_pool_resource memory_;
  BeachLine beach_{ArcOrder{{table_, predicates_.counts()}}, &memory_};
  EventQueue events_{EventOrder{&priorities_}, &memory_};
  // For a point, the arc left of where the sweep line crosses a segment that will stop there.
  std::vector<ArcRef> stopping_{graph_.site_limit(), beach_.end()};
};

}  // namespace
}  // namespace sweep

DecisionCounts link_by_sweep(Graph& graph, const Progress& progress) {
  return sweep::Sweep(graph).run(progress);
}

}  // namespace svd::detail
