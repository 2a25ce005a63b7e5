#include "diagram/removal/hole.hpp"

#include <algorithm>
#include <stdexcept>

#include "diagram/build/bulk.hpp"

namespace svd::detail {
namespace {

// Sites refer to inputs by id, so the small diagram borrows all of the graph's while it is in use.
class InputLoan {
 public:
  InputLoan(Graph& lender, Graph& borrower) : lender_(lender), borrower_(borrower) { swap(); }
  InputLoan(const InputLoan&) = delete;
  InputLoan& operator=(const InputLoan&) = delete;
  ~InputLoan() { swap(); }

 private:
  void swap() { lender_.sites.inputs.swap(borrower_.sites.inputs); }

  Graph& lender_;
  Graph& borrower_;
};

}  // namespace

void HoleFiller::remove(SiteRef site) {
  editor_.drop(site);
  if (graph_.sites[site].edge == none) return;
  conflicts_.forget_circles();
  flip_edges_of_no_length(site);
  triangles_.clear();
  border_.clear();
  graph_.for_each_edge(site, [&](HalfEdge edge) {
    triangles_.push_back(triangle_of(edge));
    const HalfEdge outside = graph_.at(edge).twins[corner_before(corner_of(edge))];
    const bool comes_back = graph_.opposite(outside).index() == site.index();
    border_.push_back({graph_.opposite(edge), graph_.right(edge), comes_back ? none : outside});
  });
  if (border_.size() > 2) {
    fill_from_neighbours(site);
  } else if (border_[0].outside != none) {
    editor_.link(border_[0].outside, border_[1].outside);
  } else {  // One site is left, and has no edge.
    for (const Cavity::Border& border : border_) editor_.change(border.from).edge = none;
  }
  editor_.drop(triangles_[triangles_.size() - 2]);
  editor_.drop(triangles_[triangles_.size() - 1]);
}

// Where more than three sites touch one circle, the graph depends on the order of insertion. This
// gives the cell the edges that it would have if its site had come last.
void HoleFiller::flip_edges_of_no_length(SiteRef site) {
  const SiteTable& sites = graph_.sites;
  const auto can_go = [&](HalfEdge edge) {
    const SiteRef other = graph_.right(edge);
    // A point between two segments on one line has a cell of no width, which needs this edge.
    const bool is_needed =
        sites.ends_at(site, other) || (sites.ends_at(graph_.opposite(edge), other) &&
                                       sites.ends_at(graph_.opposite(graph_.twin(edge)), other));
    return !is_needed && conflicts_.has_one_circle(edge);
  };
  HalfEdge first = sites[site].edge;
  HalfEdge edge = first;
  do {
    while (can_go(edge)) first = edge = editor_.flip(edge);
    edge = graph_.next(edge);
  } while (edge != first);
}

void HoleFiller::fill_from_neighbours(SiteRef site) {
  const InputLoan loan(graph_, small_);
  inserter_.forget();
  copy_neighbours();
  link_sites(small_, options_);
  const SiteRef copy = site.with_index(inserter_.new_site());
  copy_record(site, copy.index());
  fill(inserter_.conflict_region_of(copy, in_small(border_[0].from)));
}

// Segments bring their ends. The points come first, in the order of the border.
void HoleFiller::copy_neighbours() {
  originals_.assign({SiteRef::infinity()});
  small_indices_ = Indices{{0, 0}};  // Not clear(), which after one large cell would stay slow.
  const auto add = [&](SiteRef site) {
    const auto index = static_cast<std::uint32_t>(originals_.size());
    if (small_indices_.try_emplace(site.index(), index).second) originals_.push_back(site);
  };
  for (const Cavity::Border& border : border_) {
    add(graph_.sites[border.from].from);
    if (border.from.is_segment()) add(graph_.sites[border.from].to);
  }
  for (const Cavity::Border& border : border_) add(border.from);
  small_.set_site_limit(originals_.size());
  for (std::uint32_t index = 1; index < originals_.size(); ++index) {
    copy_record(originals_[index], index);
  }
}

void HoleFiller::copy_record(SiteRef site, std::uint32_t index) {
  SiteRecord record = graph_.sites[site];
  record.from = site.is_segment() ? in_small(record.from) : site.with_index(index);
  if (site.is_segment()) record.to = in_small(record.to);
  record.edge = none;
  small_.sites.records[index] = record;
}

SiteRef HoleFiller::in_small(SiteRef site) const {
  return site.with_index(small_indices_.at(site.index()));
}

SiteRef HoleFiller::in_graph(SiteRef site) const {
  return site.with_index(originals_[site.index()].index());
}

void HoleFiller::fill(const Cavity& cavity) {
  // A site can be on the border several times, but no two follow each other twice.
  const auto is_same = [&](const Cavity::Border& own, const Cavity::Border& small) {
    return own.from.index() == in_graph(small.from).index() &&
           own.to.index() == in_graph(small.to).index();
  };
  const std::span<const Cavity::Border> small_border = cavity.border();
  const auto first = std::find_if(border_.begin(), border_.end(),
                                  [&](const auto& own) { return is_same(own, small_border[0]); });
  std::rotate(border_.begin(), first, border_.end());
  if (!std::ranges::equal(border_, small_border, is_same)) {
    throw std::logic_error("a cell has another border among its neighbours alone");
  }

  slots_.assign(small_.triangles.size(), none);
  for (std::size_t i = 0; const TriangleId triangle : cavity.triangles()) {
    slots_[triangle] = triangles_[i++];
  }
  const auto moved = [&](HalfEdge edge) {
    return half_edge(slots_[triangle_of(edge)], corner_of(edge));
  };
  for (const TriangleId triangle : cavity.triangles()) {
    const auto [a, b, c] = small_.triangles[triangle].sites;
    const auto [x, y, z] = small_.triangles[triangle].twins;
    editor_.change(slots_[triangle]) = {{in_graph(a), in_graph(b), in_graph(c)},
                                        {moved(x), moved(y), moved(z)}};
  }
  for (std::size_t i = 0; i < border_.size(); ++i) {
    const HalfEdge outside = border_[i].outside;
    editor_.link(moved(small_.twin(small_border[i].outside)),
                 outside != none ? outside : moved(small_border[i].outside));
  }
}

}  // namespace svd::detail
