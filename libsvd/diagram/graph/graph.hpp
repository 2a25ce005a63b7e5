// The diagram's storage: its sites, and its dual, the Delaunay graph, as a triangulated sphere.
//
// A triangle is a Voronoi vertex. Two sites can share several edges, so an edge is never looked up
// by its sites: each half-edge stores its twin. Every site after the second brings exactly two
// triangles, and owns two slots for them, so inserting never searches for free memory.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "predicates/flat_vector.hpp"
#include "predicates/sites.hpp"
#include "predicates/vertex.hpp"

namespace svd::detail {

using TriangleId = std::uint32_t;

// 4 * triangle + the corner that it is opposite to. As a Voronoi edge it leaves that triangle's
// vertex, with the site before that corner on its left, and the site after it on its right.
using HalfEdge = std::uint32_t;

inline constexpr std::uint32_t max_sites = 1U << 29;

constexpr TriangleId triangle_of(HalfEdge edge) { return edge >> 2; }
constexpr unsigned corner_of(HalfEdge edge) { return edge & 3; }
constexpr HalfEdge half_edge(TriangleId triangle, unsigned corner) {
  return triangle << 2 | corner;
}
constexpr unsigned corner_after(unsigned corner) { return (1U << corner) & 3; }
constexpr unsigned corner_before(unsigned corner) { return (0b01'00'10U >> 2 * corner) & 3; }

// The first of a site's two slots. Sites 0 (infinity) and 1 have none.
constexpr TriangleId first_slot(std::uint32_t site) { return 2 * (site - 2); }

struct Triangle {
  SiteTriple sites;  // Anticlockwise.
  std::array<HalfEdge, 3> twins;
  bool is_in_cavity = false;
};

// The inputs of a site, as Diagram::inputs_of gives them.
struct SiteInputs {
  InputId lowest = none;
  std::uint32_t others : 31 = 0;  // Their first link, counted from 1.
  // For a point: no input ends there. As inputs come and go, this is not always how it is stored.
  std::uint32_t is_bare_crossing : 1 = 0;
};

// The parts of a segment that is split share their links. So a list may still hold inputs that have
// been removed, or that have since become the lowest.
struct InputLink {
  InputId input;
  std::uint32_t next;
};

struct SiteCounts {
  std::uint32_t points = 0;  // Crossings included.
  std::uint32_t crossings = 0;
};

struct Graph {
  SiteTable sites;
  FlatVector<SiteInputs> site_inputs;
  std::vector<InputLink> links;
  std::vector<bool> removed;  // By input, as far as the last removal needed it.
  FlatVector<Triangle> triangles;
  SiteCounts counts;

  Graph();

  // One more than the number of sites, for the one at infinity.
  [[nodiscard]] std::uint32_t site_limit() const {
    return static_cast<std::uint32_t>(sites.records.size());
  }

  // Makes room for sites and their triangles, uninitialised, or drops the last ones.
  void set_site_limit(std::size_t limit);

  // Room that is never touched costs no memory, and saves copies as crossings are added.
  void reserve_sites(std::size_t count);

  // Makes the two triangles of sites 1 and 2, which must be points.
  void link_first_two();

  void add_input(std::uint32_t site, InputId input);

  // The input must be marked as removed already.
  void drop_input(std::uint32_t site, InputId input);

  [[nodiscard]] bool is_removed(InputId input) const {
    return input < removed.size() && removed[input];
  }

  // Gives a site an index that is unused.
  void move_site(std::uint32_t from, std::uint32_t to);

  // Fills an unused index, whose two slots are unused too, with the last site.
  void close_gap(std::uint32_t unused);

  [[nodiscard]] const Triangle& at(HalfEdge edge) const { return triangles[triangle_of(edge)]; }
  [[nodiscard]] HalfEdge twin(HalfEdge edge) const { return at(edge).twins[corner_of(edge)]; }
  [[nodiscard]] SiteRef opposite(HalfEdge edge) const { return at(edge).sites[corner_of(edge)]; }
  [[nodiscard]] SiteRef left(HalfEdge edge) const {
    return at(edge).sites[corner_before(corner_of(edge))];
  }
  [[nodiscard]] SiteRef right(HalfEdge edge) const {
    return at(edge).sites[corner_after(corner_of(edge))];
  }

  // Anticlockwise round the cell on the left.
  [[nodiscard]] HalfEdge next(HalfEdge edge) const {
    const HalfEdge back = twin(edge);
    return half_edge(triangle_of(back), corner_before(corner_of(back)));
  }
  [[nodiscard]] HalfEdge previous(HalfEdge edge) const {
    return at(edge).twins[corner_after(corner_of(edge))];
  }

  // Member by member: a whole Triangle would be put together on the stack, which stalls its copy.
  void set_triangle(TriangleId id, SiteTriple corners, std::array<HalfEdge, 3> twins) {
    Triangle& triangle = triangles[id];
    triangle.sites[0] = corners[0];
    triangle.sites[1] = corners[1];
    triangle.sites[2] = corners[2];
    triangle.twins[0] = twins[0];
    triangle.twins[1] = twins[1];
    triangle.twins[2] = twins[2];
    triangle.is_in_cavity = false;
  }
  void set_twin(HalfEdge edge, HalfEdge other) {
    triangles[triangle_of(edge)].twins[corner_of(edge)] = other;
  }
  void set_left(HalfEdge edge, SiteRef site) {
    triangles[triangle_of(edge)].sites[corner_before(corner_of(edge))] = site;
  }

  [[nodiscard]] Vertex vertex(TriangleId triangle) const {
    return classify(sites, triangles[triangle].sites);
  }

  // Calls visit(edge) for each edge of a site's cell.
  template <class Visit>
  void for_each_edge(SiteRef site, Visit&& visit) const {
    const HalfEdge first = sites[site].edge;
    if (first == none) return;
    HalfEdge edge = first;
    do {
      const HalfEdge following = next(edge);
      visit(edge);
      edge = following;
    } while (edge != first);
  }

  // Calls visit(input) for each input of a site, the lowest first.
  template <class Visit>
  void for_each_input(std::uint32_t site, Visit&& visit) const {
    const InputId lowest = site_inputs[site].lowest;
    if (lowest == none) return;
    visit(lowest);
    for (std::uint32_t link = site_inputs[site].others; link != 0; link = links[link - 1].next) {
      const InputId input = links[link - 1].input;
      if (input != lowest && !is_removed(input)) visit(input);
    }
  }

  // An input that the site is part of, if need be as an end.
  [[nodiscard]] InputId any_input(SiteRef site) const;

 private:
  void follow_lowest_input(std::uint32_t site);
};

}  // namespace svd::detail
