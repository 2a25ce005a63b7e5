// Whether a new site is in conflict with a vertex or an edge (Karavelas, section 2).
//
// One rule breaks every tie: a site conflicts only with circles whose *open* disc it meets. Each
// test tries structure first, then the cached circle, then the staged predicates.
#pragma once

#include <algorithm>

#include "diagram/graph/graph.hpp"
#include "diagram/graph/recent_circles.hpp"
#include "predicates/predicates.hpp"

namespace svd::detail {

// Whether a place is in the half-plane of an infinite vertex, or strictly between its two points.
bool is_beyond_hull(Predicates& predicates, const SiteTriple& sites, Spot place);

class Conflicts {
 public:
  explicit Conflicts(Graph& graph) : graph_(graph), predicates_(graph.sites) {}

  Predicates& predicates() { return predicates_; }

  // As RecentCircles::forget.
  void forget_circles() { circles_.forget(); }

  // `place` must be on no site.
  bool with_point(TriangleId triangle, const Spot& place) {
    const auto [a, b, c] = graph_.triangles[triangle].sites;
    if (!(a.is_input_point() && b.is_input_point() && c.is_input_point() && place.is_exact())) {
      return other_with_point(triangle, place);
    }
    const SiteTable& sites = graph_.sites;
    return predicates_.in_circle(sites[a].xy, sites[b].xy, sites[c].xy, place.xy) > 0;
  }

  // The piece's ends must be sites already.
  [[gnu::always_inline]] bool with_segment(TriangleId triangle, const SiteRecord& piece) {
    const SiteTriple& sites = graph_.triangles[triangle].sites;
    const auto holds = [&](SiteRef end) {
      return static_cast<int>(sites[0] == end) | static_cast<int>(sites[1] == end) |
             static_cast<int>(sites[2] == end);
    };
    const int held = holds(piece.from) | holds(piece.to) << 1;
    if (held == 3) return by_structure(true);  // It is a chord.
    if (has_infinity(sites)) return by_structure(false);
    if (held != 0) return heads_into(triangle, {&piece, held == 2});
    return passes_through(triangle, piece);
  }

  // For an edge with both ends in conflict with a site: whether a part between them is not.
  bool keeps_middle(HalfEdge edge, const Predicates::Target& site);

  // For an edge of a point's cell with neither end in conflict with `place`: whether a part is.
  bool loses_middle(HalfEdge edge, Spot place);

  // Whether a vertex of a segment's cell is farther along it than a place beside its inside.
  bool is_past(TriangleId triangle, SiteRef segment, Spot place);

  // Whether both ends of an edge are the same circle, with a radius that is finite and not 0.
  bool has_one_circle(HalfEdge edge);

 private:
  bool by_structure(bool answer) {
    ++predicates_.counts().structure;
    return answer;
  }

  bool by_doubles(bool answer) {
    ++predicates_.counts().doubles;
    return answer;
  }

  const BoundedCircle& circle(TriangleId id) { return circles_.at(graph_, id).circle; }
  bool is_corner(TriangleId id) { return circles_.at(graph_, id).kind == VertexKind::corner; }

  [[gnu::always_inline]] bool is_center_ahead(TriangleId triangle, Directed segment,
                                              const Spot& mark) {
    const BoundedCircle& cached = circle(triangle);
    const Offset offset(cached.center, mark.xy, segment.direction(), cached.error + mark.error());
    if (std::abs(offset.along) > offset.error) return by_doubles(offset.along > 0);
    return predicates_.center_ahead(graph_.vertex(triangle), segment, mark) > 0;
  }

  // The circle passes through the piece's tail.
  [[gnu::always_inline]] bool heads_into(TriangleId triangle, Directed piece) {
    const SiteTable& sites = graph_.sites;
    const SiteTriple& own = graph_.triangles[triangle].sites;
    const SiteRef tail = piece.tail();
    const unsigned corner = (own[1] == tail ? 1 : 0) + (own[2] == tail ? 2 : 0);
    const SiteRef a = own[corner_after(corner)];
    const SiteRef b = own[corner_before(corner)];
    const bool is_a_tangent = sites.ends_at(a, tail);
    const bool is_b_tangent = sites.ends_at(b, tail);
    if (is_a_tangent || is_b_tangent) {
      const auto is_left_of = [&](SiteRef tangent) {
        return predicates_.turn(sites.directed(tangent), piece) > 0;
      };
      return is_left_of(is_a_tangent ? a : b) && (is_a_tangent != is_b_tangent || is_left_of(b));
    }
    if (const int side = predicates_.heads_into({tail, a, b}, piece.direction())) return side > 0;
    return is_center_ahead(triangle, piece, sites.spot(tail));
  }

  // Neither end is inside the circle, so the piece meets the disc just if its line does, and the
  // centre is between its ends.
  [[gnu::always_inline]] bool passes_through(TriangleId triangle, const SiteRecord& piece) {
    const BoundedCircle& cached = circle(triangle);
    const Spot from = graph_.sites.spot(piece.from);
    const Spot to = graph_.sites.spot(piece.to);
    const Offset first(cached.center, from.xy, piece.xy, cached.error + from.error());
    const Offset last(cached.center, to.xy, piece.xy, cached.error + to.error());
    const double depth = cached.radius - std::abs(first.across);
    const double least = std::min({first.along, -last.along, depth});
    if (std::abs(least) > first.error + last.error) return by_doubles(least > 0);
    return nearly_passes_through(triangle, piece, depth, first.error);
  }

  bool other_with_point(TriangleId triangle, const Spot& place);
  bool nearly_passes_through(TriangleId triangle, const SiteRecord& piece, double depth,
                             double error);
  bool is_behind_chord(HalfEdge edge, const Predicates::Target& site);

  Graph& graph_;
  Predicates predicates_;
  RecentCircles circles_;
};

}  // namespace svd::detail
