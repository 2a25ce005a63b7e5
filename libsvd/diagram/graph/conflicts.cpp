#include "diagram/graph/conflicts.hpp"

#include <algorithm>

#include "base/vector2.hpp"

namespace svd::detail {

bool is_beyond_hull(Predicates& predicates, const SiteTriple& sites, Spot place) {
  const SiteTable& table = predicates.table();
  const auto corner = static_cast<unsigned>(
      std::find(sites.begin(), sites.end(), SiteRef::infinity()) - sites.begin());
  const SiteRef a = sites[corner_after(corner)];
  const SiteRef b = sites[corner_before(corner)];
  if (a.is_segment() || b.is_segment()) {
    return predicates.side(table.directed(a.is_segment() ? a : b), place) > 0;
  }
  const int side = predicates.orientation(table.spot(a), table.spot(b), place);
  return side != 0 ? side > 0 : predicates.angle(place, table.spot(a), table.spot(b)) < 0;
}

bool Conflicts::other_with_point(TriangleId triangle, const Spot& place) {
  const SiteTriple& sites = graph_.triangles[triangle].sites;
  if (has_infinity(sites)) return is_beyond_hull(predicates_, sites, place);
  const BoundedCircle cached = circle(triangle);
  const double reach = distance(cached.center, place.xy);
  const double error = cached.error + place.error() + reach * (8 * unit_roundoff);
  if (std::abs(cached.radius - reach) > error) return by_doubles(reach < cached.radius);
  return predicates_.inside(graph_.vertex(triangle), place) > 0;
}

bool Conflicts::nearly_passes_through(TriangleId triangle, const SiteRecord& piece, double depth,
                                      double error) {
  if (is_corner(triangle)) return by_structure(false);
  const Directed forward{&piece, false};
  if (!is_center_ahead(triangle, forward, graph_.sites.spot(piece.from)) ||
      !is_center_ahead(triangle, forward.reversed(), graph_.sites.spot(piece.to))) {
    return false;
  }
  if (std::abs(depth) > error) return by_doubles(depth > 0);
  return predicates_.cuts(graph_.vertex(triangle), forward) > 0;
}

// As a circle moves along an edge, its chord between the edge's two sites sweeps forward, and the
// part of the disc behind the chord only shrinks. So a site in both end discs leaves a circle free
// just if it meets each of them only behind the chord, as seen when looking along the edge.
bool Conflicts::is_behind_chord(HalfEdge edge, const Predicates::Target& site) {
  const Vertex vertex = graph_.vertex(triangle_of(edge));
  if (vertex.kind == VertexKind::infinite || vertex.kind == VertexKind::corner) {
    return by_structure(false);
  }
  const auto touch = [&](SiteRef own) {
    return vertex.kind == VertexKind::own_end && own == vertex.first ? vertex.origin : own;
  };
  const SiteRef left = touch(graph_.left(edge));
  const SiteRef right = touch(graph_.right(edge));
  if (const SiteRecord* piece = site.segment.record) {
    const auto is_end = [&](SiteRef point) { return point == piece->from || point == piece->to; };
    if (is_end(left) && is_end(right)) return by_structure(false);
    const auto side_of = [&](SiteRef own) {
      return predicates_.foot_side(vertex, predicates_.target(own), site.segment);
    };
    if (!is_end(left) && !is_end(right) && side_of(left) * side_of(right) < 0) return false;
  }
  return predicates_.feet_orientation(vertex, predicates_.target(right), predicates_.target(left),
                                      site) > 0;
}

bool Conflicts::keeps_middle(HalfEdge edge, const Predicates::Target& site) {
  const SiteRef left = graph_.left(edge);
  const SiteRef right = graph_.right(edge);
  if (left.is_infinity() || right.is_infinity()) {
    // Only when all sites are on one line, for the edge round the last of them.
    return by_structure(graph_.opposite(edge) == graph_.opposite(graph_.twin(edge)));
  }
  if (graph_.sites.are_segment_and_end(left, right)) return by_structure(true);
  return is_behind_chord(edge, site) && is_behind_chord(graph_.twin(edge), site);
}

bool Conflicts::loses_middle(HalfEdge edge, Spot place) {
  const SiteRef other = graph_.right(edge);
  if (!other.is_segment() || graph_.sites.ends_at(other, graph_.left(edge))) {
    return by_structure(false);
  }
  const Predicates::Target point{place};
  return !is_behind_chord(edge, point) && !is_behind_chord(graph_.twin(edge), point);
}

bool Conflicts::is_past(TriangleId triangle, SiteRef segment, Spot place) {
  const SiteRecord& record = graph_.sites[segment];
  for (const SiteRef site : graph_.triangles[triangle].sites) {
    if (site == record.from || site == record.to) return by_structure(site == record.to);
  }
  return is_center_ahead(triangle, {&record, false}, place);
}

bool Conflicts::has_one_circle(HalfEdge edge) {
  const TriangleId start = triangle_of(edge);
  const TriangleId end = triangle_of(graph_.twin(edge));
  if (has_infinity(graph_.triangles[start].sites) || has_infinity(graph_.triangles[end].sites)) {
    return by_structure(false);
  }
  if (is_corner(start) || is_corner(end)) return by_structure(false);
  const BoundedCircle first = circle(start);
  const BoundedCircle last = circle(end);
  const Point gap = last.center - first.center;
  if (std::abs(gap.x) + std::abs(gap.y) > (first.error + last.error) * bound_margin) {
    return by_doubles(false);
  }
  return predicates_.coincide(graph_.vertex(start), graph_.vertex(end));
}

}  // namespace svd::detail
