#include "tiles/cell_proof.hpp"

#include <algorithm>
#include <array>

#include "shapes/boundaries/boundaries.hpp"
#include "svd/edge.hpp"

namespace svd::detail::tiles {
namespace {

template <typename Visit>
void visit_edges(const Diagram& diagram, SiteId site, const Visit& visit) {
  if (diagram.edge_count() == 0) return;
  const EdgeId first = diagram.first_edge(site);
  EdgeId edge = first;
  do {
    visit(edge);
    edge = diagram.next(edge);
  } while (edge != first);
}

std::vector<InputId> owners_of(const Diagram& diagram) {
  std::vector<InputId> owners(diagram.site_count(), coverage::no_input);
  std::vector<bool> has_own_input(owners.size());
  for (std::uint32_t i = 0; i < owners.size(); ++i) {
    const std::optional<SiteInput> first = diagram.first_input_of(SiteId{i});
    if (!first) continue;
    owners[i] = first->input;
    has_own_input[i] = true;
    if (!diagram.is_segment(SiteId{i})) continue;
    const Site site = diagram.site(SiteId{i});
    for (const std::uint32_t end : {index(site.from_site), index(site.to_site)}) {
      if (!has_own_input[end]) owners[end] = std::min(owners[end], first->input);
    }
  }
  return owners;
}

// The vertices whose circles leave the core, found without computing the others'. Take a point in
// such a circle and outside the core, and move it away from the core. The circles that hold it
// always have connected centres, until it reaches infinity, or a site that is not in the core. So a
// flood from those finds them all.
std::vector<bool> vertices_beyond(const Diagram& diagram, const Box& core) {
  std::vector<bool> is_seen(diagram.vertex_count());
  std::vector<bool> is_beyond(is_seen.size());
  std::vector<VertexId> pending;
  const auto visit = [&](VertexId vertex) {
    if (is_seen[index(vertex)]) return;
    is_seen[index(vertex)] = true;
    if (lies_in(Reach::disc({}, vertex_circle(diagram, vertex)).bounds(), core)) return;
    is_beyond[index(vertex)] = true;
    pending.push_back(vertex);
  };
  for (std::uint32_t i = 0; i < is_seen.size(); ++i) {
    if (diagram.is_infinite(VertexId{i})) visit(VertexId{i});
  }
  std::vector<bool> sticks_out(diagram.input_count());
  for (InputId i = 0; i < sticks_out.size(); ++i)
    sticks_out[i] = !lies_in(box_of(diagram.input(i)), core);
  for (std::uint32_t i = 0; i < diagram.site_count(); ++i) {
    const std::optional<SiteInput> first = diagram.first_input_of(SiteId{i});
    if (!first || !sticks_out[first->input]) continue;
    const Site site = diagram.site(SiteId{i});
    for (const SiteId part : {SiteId{i}, site.from_site, site.to_site}) {
      visit_edges(diagram, part, [&](EdgeId edge) { visit(diagram.start(edge)); });
    }
  }
  while (!pending.empty()) {
    EdgeId edge = diagram.first_edge(pending.back());
    pending.pop_back();
    for (int i = 0; i < 3; ++i, edge = diagram.twin(diagram.previous(edge)))
      visit(diagram.end(edge));
  }
  return is_beyond;
}

class Prover {
 public:
  Prover(const Diagram& diagram, const Halo& halo, const Layout& layout, std::vector<Reach>& doubts)
      : diagram_(diagram),
        near_(halo),
        world_size_(layout.bounds().width() + layout.bounds().height()),
        doubts_(doubts),
        is_beyond_(vertices_beyond(diagram, halo.core())),
        reaches_out_(diagram.site_count(), diagram.edge_count() == 0) {
    for (std::uint32_t vertex = 0; vertex < is_beyond_.size(); ++vertex) {
      if (!is_beyond_[vertex]) continue;
      EdgeId edge = diagram.first_edge(VertexId{vertex});
      for (int i = 0; i < 3; ++i, edge = diagram.twin(diagram.previous(edge))) {
        const SiteId site = diagram.left_site(edge);
        if (site != site_at_infinity) reaches_out_[index(site)] = true;
      }
    }
  }

  // Adds the cell's doubts, and returns whether it has none.
  bool prove(SiteId site) {
    if (!reaches_out_[index(site)]) return true;
    const std::size_t before = doubts_.size();
    if (diagram_.edge_count() == 0) check(Reach::box(diagram_.site(site).from, everywhere));
    visit_edges(diagram_, site, [&](EdgeId edge) {
      // The core is convex, so it holds all that lies between two circles in it.
      if (!is_beyond_[index(diagram_.start(edge))] && !is_beyond_[index(diagram_.end(edge))])
        return;
      if (diagram_.has_length(edge)) check_edge(Edge(diagram_, edge));
    });
    return doubts_.size() == before;
  }

 private:
  void check(const Reach& reach) {
    if (!near_.is_proven(reach)) doubts_.push_back(reach);
  }

  void check_edge(const Edge& edge) {
    const Site left = diagram_.site(edge.left_site());
    const Site right = diagram_.site(edge.right_site());
    const std::array<Segment, 2> sites{{{left.from, left.to}, {right.from, right.to}}};
    Box both = box_of(sites[0]);
    include(both, box_of(sites[1]));
    Box feet;
    for (const bool is_start : {true, false}) {
      const Circle& circle = is_start ? edge.start() : edge.end();
      const double size = circle.radius + size_of(circle.center);
      if (size < 1e200) {
        const Point foot = nearest_point(sites[0], circle.center);
        const Box touching = box_of({foot, nearest_point(sites[1], circle.center)});
        include(feet, grown(touching, slack_for(size + size_of(both))));
        // Doubles place a vast circle badly, but any half-plane that it lies in well.
        check(circle.radius < 0x1p22 * world_size_
                  ? Reach::disc(foot, circle)
                  : Reach::half_plane(foot, unit_vector(circle.center - foot)));
      } else if (edge.shape() == EdgeShape::parabola) {
        check(Reach::box(left.from, everywhere));
      } else {
        const Point outwards = is_start ? -edge.direction() : edge.direction();
        const bool is_to_outer = dot(left.to - left.from, outwards) > 0;
        const Point foot = edge.is_at_own_end() ? edge.origin() : is_to_outer ? left.to : left.from;
        check(Reach::half_plane(foot, outwards));
        include(feet, both);
      }
    }
    const bool is_between_points =
        left.kind != SiteKind::segment && right.kind != SiteKind::segment;
    if (edge.is_at_own_end() || is_between_points) return;
    feet = common_part(feet, grown(both, slack_for(size_of(both))));
    check(Reach::box(nearest_point(sites[0], (feet.min + feet.max) * 0.5), feet));
  }

  const Diagram& diagram_;
  const Halo& near_;
  double world_size_;
  std::vector<Reach>& doubts_;
  std::vector<bool> is_beyond_;    // By vertex.
  std::vector<bool> reaches_out_;  // By site: it has such a vertex.
};

// The cells of the open inputs are settled by their neighbours, and by the segments that meet
// there.
void keep_neighbours(const Diagram& diagram, std::vector<Mark>& marks) {
  std::vector<bool> is_on_open(diagram.site_count());
  for (std::uint32_t i = 0; i < is_on_open.size(); ++i) {
    for (const SiteInput& on : diagram.inputs_of(SiteId{i})) {
      if (marks[on.input] != Mark::open) continue;
      const Site site = diagram.site(SiteId{i});
      is_on_open[i] = is_on_open[index(site.from_site)] = is_on_open[index(site.to_site)] = true;
    }
  }
  std::vector<bool> is_near = is_on_open;
  for (std::uint32_t i = 0; i < is_on_open.size(); ++i) {
    if (!is_on_open[i]) continue;
    visit_edges(diagram, SiteId{i}, [&](EdgeId edge) {
      const SiteId other = diagram.right_site(edge);
      if (other != site_at_infinity) is_near[index(other)] = true;
    });
  }
  for (std::uint32_t i = 0; i < is_near.size(); ++i) {
    if (!is_near[i] && !diagram.is_segment(SiteId{i})) continue;
    const Site site = diagram.site(SiteId{i});
    if (!is_near[i] && !is_near[index(site.from_site)] && !is_near[index(site.to_site)]) continue;
    for (const SiteInput& on : diagram.inputs_of(SiteId{i})) {
      marks[on.input] = std::max(marks[on.input], Mark::kept);
    }
  }
}

}  // namespace

CellProof prove_cells(const Diagram& diagram, const std::vector<Mark>& marks, const Halo& halo,
                      const Layout& layout) {
  CellProof proof{.ownership = {owners_of(diagram), std::vector<bool>(marks.size())},
                  .doubts = {},
                  .marks = std::vector<Mark>(marks.size()),
                  .places = {}};
  Prover prover(diagram, halo, layout, proof.doubts);
  for (std::uint32_t site = 0; site < diagram.site_count(); ++site) {
    const InputId owner = proof.ownership.owners[site];
    if (marks[owner] == Mark::open && !prover.prove(SiteId{site})) proof.marks[owner] = Mark::open;
  }
  for (InputId input = 0; input < marks.size(); ++input) {
    proof.ownership.is_drawn[input] =
        marks[input] == Mark::open && proof.marks[input] != Mark::open;
    if (proof.marks[input] != Mark::open) continue;
    const Segment segment = diagram.input(input);
    proof.places.push_back(box_of(segment));
    // A long segment's neighbours are found at once, not a few blocks further in each round.
    visit_pieces(segment, layout.block_side(), [&](const Box& piece) {
      const Reach along = Reach::box(piece.min, piece);
      if (!halo.is_proven(along)) proof.doubts.push_back(along);
    });
  }
  if (!proof.doubts.empty()) keep_neighbours(diagram, proof.marks);
  return proof;
}

}  // namespace svd::detail::tiles
