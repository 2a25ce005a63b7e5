#include <algorithm>
#include <vector>

#include "base/vector2.hpp"
#include "diagram/verify/checks.hpp"
#include "diagram/verify/disc.hpp"

namespace svd::detail {
namespace verify {
namespace {

bool is_among(const SiteTriple& sites, SiteRef site) {
  return std::any_of(sites.begin(), sites.end(),
                     [&](SiteRef own) { return own.index() == site.index(); });
}

// Positive if `second` heads to the left of `first`.
int turn(const SiteTable& table, Directed first, Directed second) {
  return decide(table, {}, [&](const auto& plane) {
    return plane.sign(cross(plane.step(first), plane.step(second)));
  });
}

// Whether the open disc meets a closed site that is not one of its own three.
bool meets(StagedDisc& staged, const SiteTable& table, const SiteTriple& own, SiteRef site) {
  const auto holds = [&](SiteRef point) {
    return !is_among(own, point) &&
           staged.decide([&](const auto& disc) { return disc.holds(point); });
  };
  if (!site.is_segment()) return holds(site);
  const Directed segment = table.directed(site);
  if (holds(segment.tail()) || holds(segment.head())) return true;
  const bool starts_on_circle = is_among(own, segment.tail()) || is_among(own, segment.head());
  return staged.decide([&](const auto& disc) {
    return disc.past_tail(segment) > 0 && disc.past_tail(segment.reversed()) > 0 &&
           (starts_on_circle || disc.is_cut_by(segment));
  });
}

// Whether a point is in the half-plane of an infinite vertex, or between its two points.
bool is_outside_hull(const SiteTable& table, SiteRef first, SiteRef second, SiteRef point) {
  return decide(table, table.spot(point), [&](const auto& plane) {
    if (first.is_segment() || second.is_segment()) {
      const Directed segment = table.directed(first.is_segment() ? first : second);
      return plane.sign(cross(plane.on_line(segment).scaled, plane.step(segment))) > 0;
    }
    const auto a = plane.at(first).scaled;
    const auto b = plane.at(second).scaled;
    const int side = plane.sign(cross(a, b));
    return side != 0 ? side > 0 : plane.sign(dot(a, b)) < 0;
  });
}

class VertexCheck {
 public:
  VertexCheck(const Graph& graph, TriangleId id)
      : graph_(graph), table_(graph.sites), id_(id), sites_(graph.triangles[id].sites) {}

  void run(const ClaimedCircle& claimed_circle) const {
    if (has_infinity(sites_)) return check_infinite();
    const Contacts contacts(table_, sites_);
    const auto [point, first, second] = contacts.sites;
    if (table_.ends_at(first, point) && table_.ends_at(second, point)) {
      check_corner(point, table_.directed(first), table_.directed(second));
      expect(claimed_circle(id_) == Circle{table_[point].xy, 0}, "is not at its corner");
      return;
    }
    StagedDisc disc(table_, contacts);
    check_circle(disc);
    for_each_neighbour([&](SiteRef other) {
      expect(!meets(disc, table_, sites_, other), "has a site in its circle");
    });
    for (unsigned corner = 0; corner < 3; ++corner)
      check_runs_forward(disc, half_edge(id_, corner));
    const Circle claim = claimed_circle(id_);
    expect(disc.decide([&](const auto& own) { return own.rounds_to(claim); }),
           "is given a circle that is not equally far from its sites");
  }

 private:
  void expect(bool holds, const char* complaint) const { require(holds, "vertex", id_, complaint); }

  // The sites of the three vertices next to this one, but for its own.
  template <class Visit>
  void for_each_neighbour(const Visit& visit) const {
    for (const HalfEdge twin : graph_.triangles[id_].twins) {
      const SiteRef other = graph_.opposite(twin);
      if (!other.is_infinity() && !is_among(sites_, other)) visit(other);
    }
  }

  // Calls visit(segment) for each segment that is not touched at an end that is a site here too.
  // Anticlockwise round a circle on its left, a segment comes after its tail and before its head.
  template <class Visit>
  void for_each_free_segment(const Visit& visit) const {
    for (unsigned corner = 0; corner < 3; ++corner) {
      if (!sites_[corner].is_segment()) continue;
      const Directed segment = table_.directed(sites_[corner]);
      if (sites_[corner_after(corner)] == segment.head()) continue;
      if (sites_[corner_before(corner)] == segment.tail()) continue;
      expect(!is_among(sites_, segment.tail()) && !is_among(sites_, segment.head()),
             "is on the wrong side of a segment");
      visit(segment);
    }
  }

  void check_infinite() const {
    for_each_free_segment(
        [&](Directed /*segment*/) { expect(false, "is infinite beside a segment"); });
    const auto corner = static_cast<unsigned>(
        std::find(sites_.begin(), sites_.end(), SiteRef::infinity()) - sites_.begin());
    const SiteRef first = sites_[corner_after(corner)];
    const SiteRef second = sites_[corner_before(corner)];
    for_each_neighbour([&](SiteRef other) {
      const SiteRecord& record = table_[other];
      for (const SiteRef end : {record.from, other.is_segment() ? record.to : record.from}) {
        expect(is_among(sites_, end) || !is_outside_hull(table_, first, second, end),
               "has a site beyond the hull");
      }
    });
  }

  // Two segments and their common end: a circle of radius 0, in an angle that no other may enter.
  void check_corner(SiteRef point, Directed out, Directed in) const {
    expect(out.tail() == point && in.head() == point, "is on the wrong side of a segment");
    expect(turn(table_, in, out) > 0, "is in an angle of 180 degrees or more");
    for_each_neighbour([&](SiteRef other) {
      if (!table_.ends_at(other, point)) return;
      const Directed third{&table_[other], table_[other].to == point};
      expect(turn(table_, out, third) <= 0 || turn(table_, in, third) <= 0,
             "has a segment in its angle");
    });
  }

  void check_circle(StagedDisc& staged) const {
    expect(staged.decide([&](const auto& disc) {
      return disc.exists() && disc.touches(sites_[0]) && disc.touches(sites_[1]) &&
             disc.touches(sites_[2]);
    }),
           "has no circle");
    for_each_free_segment([&](Directed segment) {
      expect(staged.decide([&](const auto& disc) {
        return disc.past_tail(segment) >= 0 && disc.past_tail(segment.reversed()) >= 0;
      }),
             "has a circle that misses one of its segments");
    });
  }

  // Empty circles can still be joined in the wrong order. Between two points they cannot: each
  // circle would then hold the third site of the other.
  void check_runs_forward(StagedDisc& staged, HalfEdge edge) const {
    const SiteRef left = graph_.left(edge);
    const SiteRef right = graph_.right(edge);
    const HalfEdge back = graph_.twin(edge);
    if (!left.is_segment() || table_.ends_at(left, right)) return;
    if (right.is_segment() && right.index() < left.index()) return;  // Its twin is checked.
    // From or to an end of the segment, there is only one way to run.
    if (table_.ends_at(left, graph_.opposite(edge)) ||
        table_.ends_at(left, graph_.opposite(back)) || has_infinity(graph_.at(back).sites)) {
      return;
    }
    // Anticlockwise round a segment, the edges on its left run from its head to its tail.
    const Contacts end(table_, graph_.at(back).sites);
    expect(staged.decide(
               [&](const auto& disc) { return disc.past_center(end, table_.directed(left)) >= 0; }),
           "has an edge that runs backwards");
  }

  const Graph& graph_;
  const SiteTable& table_;
  TriangleId id_;
  SiteTriple sites_;
};

}  // namespace

void check_vertex(const Graph& graph, TriangleId id, const ClaimedCircle& claimed_circle) {
  VertexCheck(graph, id).run(claimed_circle);
}

// A hull that is convex at every corner goes round once just if it has one corner that comes
// before both of its neighbours.
void check_hull(const Graph& graph) {
  std::vector<Point> hull;
  graph.for_each_edge(SiteRef::infinity(), [&](HalfEdge edge) {
    if (!graph.right(edge).is_segment()) hull.push_back(graph.sites[graph.right(edge)].xy);
  });
  std::size_t turns = 0;
  for (std::size_t i = 0; i < hull.size(); ++i) {
    const Point corner = hull[(i + 1) % hull.size()];
    turns += is_before(corner, hull[i]) && is_before(corner, hull[(i + 2) % hull.size()]) ? 1 : 0;
  }
  require(hull.empty() || turns == 1, "the hull goes round", turns, "times");
}

}  // namespace verify

bool disc_meets(const Graph& graph, TriangleId triangle, SiteRef site) {
  const SiteTriple& own = graph.triangles[triangle].sites;
  verify::StagedDisc staged(graph.sites, {graph.sites, own});
  return !staged.decide([](const auto& disc) { return disc.exists(); }) ||
         verify::meets(staged, graph.sites, own, site);
}

}  // namespace svd::detail
