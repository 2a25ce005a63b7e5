// Sugihara and Iri's incremental construction for points, in which topology decides and numbers
// only advise. Whatever the arithmetic answers, it ends with a planar graph that has one cell for
// each point, and in which no two of those share more than one edge. That graph need not be the
// Voronoi diagram.
//
// The paper encloses the points in a large triangle. Here the site at infinity does that job, so
// that the hull is the true one; its cell obeys the same conditions as any other.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "base/vector2.hpp"
#include "diagram/graph/graph.hpp"
#include "diagram/topological/bucket_order.hpp"
#include "diagram/topological/determinants.hpp"
#include "svd/diagram.hpp"

namespace svd::detail::topological {

template <class Real>
class Builder {
 public:
  // The graph's sites must be two or more distinct points, not linked yet.
  explicit Builder(Graph& graph)
      : graph_(graph),
        places_(graph.site_limit()),
        vertices_(graph.triangles.size()),
        marks_(graph.site_limit(), 0) {
    std::fill(graph.triangles.begin(), graph.triangles.end(), Triangle{});
    // Scaling by a power of two rounds nothing, and keeps H within the range of the numbers.
    double size = 0;
    for (std::uint32_t i = 1; i < places_.size(); ++i) {
      size = std::max(
          {size, std::abs(graph.sites.records[i].xy.x), std::abs(graph.sites.records[i].xy.y)});
    }
    const int shift = -std::ilogb(size);
    for (std::uint32_t i = 1; i < places_.size(); ++i) {
      const Point xy = graph.sites.records[i].xy;
      places_[i] = {Real(std::ldexp(xy.x, shift)), Real(std::ldexp(xy.y, shift))};
    }
  }

  // Returns how many times it asked for the value of H.
  std::uint64_t build(const Progress& progress) {
    const std::vector<Arrival> order = bucket_order(graph_.sites);
    const std::optional<SiteRef> apex = farthest_from_line(order[0].site, order[1].site);
    if (!apex) {
      link_in_line(all_in_line());
      return 0;
    }
    link_in_line({order[0].site, order[1].site});
    add(*apex, order[0].site);
    for (std::size_t i = 2; i < order.size(); ++i) {
      const double done = static_cast<double>(i) / static_cast<double>(order.size());
      if (i % 4096 == 0 && progress && !progress(done)) throw Cancelled();
      if (order[i].site != *apex) add(order[i].site, order[i].guess);
    }
    return tests_;
  }

 private:
  using Vector = Vec<Real>;

  [[nodiscard]] const Vector& place(SiteRef site) const { return places_[site.index()]; }

  // ---- The start

  [[nodiscard]] std::optional<SiteRef> farthest_from_line(SiteRef a, SiteRef b) const {
    std::optional<SiteRef> farthest;
    Real most(0.0);
    for (std::uint32_t index = 1; index < places_.size(); ++index) {
      const Real area = cross(place(b) - place(a), places_[index] - place(a));
      if (index != a.index() && index != b.index() && most < area * area) {
        most = area * area;
        farthest = SiteRef::point(index);
      }
    }
    return farthest;
  }

  [[nodiscard]] std::vector<SiteRef> all_in_line() const {
    std::vector<SiteRef> line;
    for (std::uint32_t i = 1; i < places_.size(); ++i) line.push_back(SiteRef::point(i));
    std::sort(line.begin(), line.end(), [&](SiteRef a, SiteRef b) {
      return is_before(graph_.sites[a].xy, graph_.sites[b].xy);
    });
    return line;
  }

  // Parallel strips: each pair of neighbours has a vertex at infinity on either side.
  void link_in_line(const std::vector<SiteRef>& line) {
    for (std::size_t i = 0; i + 1 < line.size(); ++i) {
      const TriangleId left = vertex_count_++;
      const TriangleId right = vertex_count_++;
      set_vertex(left, {SiteRef::infinity(), line[i], line[i + 1]});
      set_vertex(right, {SiteRef::infinity(), line[i + 1], line[i]});
      join(half_edge(left, 0), half_edge(right, 0));
      join(half_edge(left, 2), i == 0 ? half_edge(right, 1) : half_edge(left - 2, 1));
      if (i > 0) join(half_edge(right, 1), half_edge(right - 2, 2));
    }
    join(half_edge(vertex_count_ - 2, 1), half_edge(vertex_count_ - 1, 2));
  }

  // ---- Procedure B: choose the vertices that the new cell covers

  // Never returns to a site, so it ends even if the distances contradict each other.
  SiteRef walk_to_nearest(const Vector& point, SiteRef nearest) {
    marks_[nearest.index()] = ++mark_;
    Real least = dot(place(nearest) - point, place(nearest) - point);
    for (SiteRef here{}; here != nearest;) {
      here = nearest;
      graph_.for_each_edge(here, [&](HalfEdge edge) {
        const SiteRef other = graph_.right(edge);
        if (other.is_infinity() || std::exchange(marks_[other.index()], mark_) == mark_) return;
        const Real square = dot(place(other) - point, place(other) - point);
        if (square < least) {
          least = square;
          nearest = other;
        }
      });
    }
    return nearest;
  }

  Real h(TriangleId vertex, const Vector& point) {
    ++tests_;
    const Real value = vertices_[vertex].h(point);
    if (value < Real(0.0) || Real(0.0) < value) return value;
    // In line with a side of the hull, only a point between its ends is inside.
    const SiteTriple& sites = graph_.triangles[vertex].sites;
    for (unsigned corner = 0; corner < 3; ++corner) {
      if (!sites[corner].is_infinity()) continue;
      return dot(place(sites[corner_after(corner)]) - point,
                 place(sites[corner_before(corner)]) - point);
    }
    return value;
  }

  // Step B1. Some vertex is taken whatever its H, so the tree is never empty (C1).
  TriangleId most_promising_vertex(const Vector& point, SiteRef nearest) {
    TriangleId best = none;
    Real least(0.0);
    graph_.for_each_edge(nearest, [&](HalfEdge edge) {
      const Real value = h(triangle_of(edge), point);
      if (best == none || value < least) {
        best = triangle_of(edge);
        least = value;
      }
    });
    return best;
  }

  // Step B2. A vertex that is reached along an edge has one cell that the edge does not border. If
  // the tree touches that cell already, taking the vertex would close a cycle (C4) or touch the
  // cell in two places (C5). So one mark on the cells checks both.
  void grow_tree(TriangleId root, const Vector& point) {
    ++mark_;
    tree_.assign(1, root);
    cut_.clear();
    for (const SiteRef site : graph_.triangles[root].sites) marks_[site.index()] = mark_;
    pending_.assign({half_edge(root, 2), half_edge(root, 1), half_edge(root, 0)});
    while (!pending_.empty()) {
      const HalfEdge beyond = graph_.twin(pending_.back());
      pending_.pop_back();
      const TriangleId vertex = triangle_of(beyond);
      std::uint32_t& mark = marks_[graph_.opposite(beyond).index()];
      if (mark != mark_ && h(vertex, point) < Real(0.0)) {
        mark = mark_;
        tree_.push_back(vertex);
        pending_.push_back(half_edge(vertex, corner_before(corner_of(beyond))));
        pending_.push_back(half_edge(vertex, corner_after(corner_of(beyond))));
      } else {
        cut_.push_back(beyond);
      }
    }
  }

  // ---- Procedure A: a new vertex on each edge that leaves the tree, joined in a cycle

  void add(SiteRef site, SiteRef guess) {
    const Vector& point = place(site);
    grow_tree(most_promising_vertex(point, walk_to_nearest(point, guess)), point);
    tree_.push_back(vertex_count_++);  // A tree of n vertices has n + 2 edges that leave it.
    tree_.push_back(vertex_count_++);
    for (std::size_t i = 0; i < cut_.size(); ++i) {
      set_vertex(tree_[i], {site, graph_.left(cut_[i]), graph_.right(cut_[i])});
      join(half_edge(tree_[i], 0), cut_[i]);
      join(half_edge(tree_[i], 1), half_edge(tree_[(i + 1) % cut_.size()], 2));
    }
  }

  void set_vertex(TriangleId id, const SiteTriple& sites) {
    graph_.triangles[id].sites = sites;
    for (unsigned corner = 0; corner < 3; ++corner) {
      graph_.sites[sites[corner]].edge = half_edge(id, corner_after(corner));
      if (sites[corner].is_infinity()) {
        vertices_[id] = Determinants<Real>::of_half_plane(place(sites[corner_after(corner)]),
                                                          place(sites[corner_before(corner)]));
      }
    }
    if (has_infinity(sites)) return;
    vertices_[id] =
        Determinants<Real>::of_circle(place(sites[0]), place(sites[1]), place(sites[2]));
  }

  void join(HalfEdge edge, HalfEdge twin) {
    graph_.set_twin(edge, twin);
    graph_.set_twin(twin, edge);
  }

  Graph& graph_;
  std::vector<Vector> places_;
  FlatVector<Determinants<Real>> vertices_;
  TriangleId vertex_count_ = 0;
  std::uint64_t tests_ = 0;

  std::vector<std::uint32_t> marks_;  // A cell is marked if this equals mark_.
  std::uint32_t mark_ = 0;
  std::vector<TriangleId> tree_;
  std::vector<HalfEdge> cut_;  // The edges that leave the tree, seen from outside, anticlockwise.
  std::vector<HalfEdge> pending_;
};

}  // namespace svd::detail::topological
