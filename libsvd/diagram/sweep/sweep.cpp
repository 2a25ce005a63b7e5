// Each breakpoint of the beach line traces a Voronoi edge, and each circle event is a Voronoi
// vertex: a triangle of the graph. Events at one height need no special case if circle events go
// first and sites go from left to right. A site under a breakpoint then leaves an arc of no width,
// which its own circle event removes at once.
#include "diagram/sweep/sweep.hpp"

#include <algorithm>
#include <iterator>
#include <memory_resource>
#include <queue>
#include <set>
#include <tuple>
#include <vector>

#include "diagram/sweep/decisions.hpp"
#include "predicates/predicates.hpp"

namespace svd::detail {
namespace sweep {
namespace {

struct Focus {
  Point place;
  SiteRef site{};
};

// An arc of the beach line, with the breakpoint at its right end.
struct Arc {
  Focus own;
  mutable Focus next{};                // The site at infinity for the last arc.
  mutable std::uint32_t trace = none;  // The Voronoi edge that the breakpoint moves along.
  mutable std::uint32_t event = none;  // The circle event that would remove the arc.
};

// Breakpoints move but never pass each other. So arcs are put in by position and compare as equal,
// and the red-black tree is only ever searched for a site on the sweep line.
struct ArcOrder {
  using is_transparent = void;
  Decisions* decisions;

  bool operator()(const Arc& /*first*/, const Arc& /*second*/) const { return false; }
  bool operator()(const Arc& arc, Point site) const {
    return !arc.next.site.is_infinity() &&
           !decisions->is_before_breakpoint(site, arc.own.place, arc.next.place);
  }
};

using BeachLine = std::pmr::multiset<Arc, ArcOrder>;

struct CircleEvent {
  CircleTop top;
  BeachLine::iterator arc;
  std::uint32_t number;
};

struct LaterEvent {
  Decisions* decisions;
  bool operator()(const CircleEvent& a, const CircleEvent& b) const {
    return decisions->is_higher(a.top, b.top);
  }
};

// Two neighbours on the convex hull, clockwise, and the Voronoi edge between them.
struct HullSide {
  SiteRef from;
  SiteRef to;
  std::uint32_t trace;
};

class Sweep {
 public:
  explicit Sweep(Graph& graph) : graph_(graph), predicates_(graph.sites) {}

  DecisionCounts run(const Progress& progress) {
    const std::vector<Focus> sites = sites_from_the_bottom();
    for (std::size_t i = 0; i < sites.size(); ++i) {
      const double done = static_cast<double>(i) / static_cast<double>(sites.size());
      if (i % 4096 == 0 && progress && !progress(done)) throw Cancelled();
      const Focus& site = sites[i];
      while (has_event() && !decisions_.is_higher(events_.top().top, site.place.y)) circle_event();
      if (site.place.y == sites.front().place.y) {
        lowest_site_event(site);
      } else {
        site_event(site);
      }
    }
    while (has_event()) circle_event();
    close_at_infinity();
    return predicates_.counts() += decisions_.counts();
  }

 private:
  [[nodiscard]] std::vector<Focus> sites_from_the_bottom() const {
    std::vector<Focus> sites;
    sites.reserve(graph_.site_limit());
    for (std::uint32_t index = 1; index < graph_.site_limit(); ++index) {
      sites.push_back({graph_.sites.records[index].xy, SiteRef::point(index)});
    }
    std::sort(sites.begin(), sites.end(), [](const Focus& a, const Focus& b) {
      return std::tie(a.place.y, a.place.x) < std::tie(b.place.y, b.place.x);
    });
    return sites;
  }

  // The lowest sites have no arc below them to split. The edges between them come from infinity.
  void lowest_site_event(const Focus& site) {
    if (!beach_.empty()) {
      const Arc& last = *beach_.rbegin();
      last.next = site;
      last.trace = new_trace();
      bottom_.push_back({site.site, last.own.site, last.trace});
    }
    beach_.insert(beach_.end(), {site});
  }

  void site_event(const Focus& site) {
    const auto right = beach_.lower_bound(site.place);
    const std::uint32_t trace = new_trace();
    const auto middle = beach_.insert(right, {site, right->own, trace});
    const auto left = beach_.insert(middle, {right->own, site, trace});
    if (left != beach_.begin()) schedule(std::prev(left)->own, left);
    schedule(site, right);
  }

  void circle_event() {
    const auto arc = events_.top().arc;
    events_.pop();
    const auto left = std::prev(arc);
    const std::uint32_t trace = new_trace();
    const TriangleId vertex = add_triangle({left->own.site, arc->own.site, arc->next.site});
    end_trace(arc->trace, half_edge(vertex, 0));
    end_trace(trace, half_edge(vertex, 1));
    end_trace(left->trace, half_edge(vertex, 2));
    left->next = arc->next;
    left->trace = trace;
    const auto right = beach_.erase(arc);
    if (left != beach_.begin()) schedule(std::prev(left)->own, left);
    schedule(left->own, right);
  }

  // Replaces an arc's event. Its breakpoints converge just if the three sites turn left.
  void schedule(const Focus& before, BeachLine::iterator arc) {
    if (arc->event != none) is_cancelled_[arc->event] = true;
    arc->event = none;
    if (arc->next.site.is_infinity() || arc->next.site == before.site) return;
    if (predicates_.orientation({before.place}, {arc->own.place}, {arc->next.place}) <= 0) return;
    arc->event = static_cast<std::uint32_t>(is_cancelled_.size());
    is_cancelled_.push_back(false);
    events_.push({CircleTop({before.place, arc->own.place, arc->next.place}), arc, arc->event});
  }

  bool has_event() {
    while (!events_.empty() && is_cancelled_[events_.top().number]) events_.pop();
    return !events_.empty();
  }

  // The breakpoints that are left run off to infinity, one for each side of the hull.
  void close_at_infinity() {
    std::vector<HullSide> hull(bottom_.rbegin(), bottom_.rend());
    for (const Arc& arc : beach_) {
      if (!arc.next.site.is_infinity()) hull.push_back({arc.own.site, arc.next.site, arc.trace});
    }
    const TriangleId first = triangle_count_;
    for (const HullSide& side : hull) {
      end_trace(side.trace, half_edge(add_triangle({SiteRef::infinity(), side.from, side.to}), 0));
    }
    for (TriangleId id = first; id < triangle_count_; ++id) {
      join(half_edge(id, 1), half_edge(id + 1 < triangle_count_ ? id + 1 : first, 2));
    }
  }

  TriangleId add_triangle(const SiteTriple& sites) {
    const TriangleId id = triangle_count_++;
    graph_.triangles[id] = {sites, {}};
    for (unsigned corner = 0; corner < 3; ++corner) {
      graph_.sites[sites[corner]].edge = half_edge(id, corner_after(corner));
    }
    return id;
  }

  std::uint32_t new_trace() {
    first_ends_.push_back(none);
    return static_cast<std::uint32_t>(first_ends_.size() - 1);
  }

  void end_trace(std::uint32_t trace, HalfEdge end) {
    if (first_ends_[trace] == none) {
      first_ends_[trace] = end;
    } else {
      join(first_ends_[trace], end);
    }
  }

  void join(HalfEdge edge, HalfEdge twin) {
    graph_.set_twin(edge, twin);
    graph_.set_twin(twin, edge);
  }

  Graph& graph_;
  Predicates predicates_;
  Decisions decisions_;
  std::pmr::unsynchronized_pool_resource arc_memory_;
  BeachLine beach_{ArcOrder{&decisions_}, &arc_memory_};
  std::priority_queue<CircleEvent, std::vector<CircleEvent>, LaterEvent> events_{
      LaterEvent{&decisions_}};
  std::vector<bool> is_cancelled_;    // For each event.
  std::vector<HalfEdge> first_ends_;  // For each trace, the end that was found first.
  std::vector<HullSide> bottom_;
  TriangleId triangle_count_ = 0;
};

}  // namespace
}  // namespace sweep

DecisionCounts link_by_sweep(Graph& graph, const Progress& progress) {
  return sweep::Sweep(graph).run(progress);
}

}  // namespace svd::detail
