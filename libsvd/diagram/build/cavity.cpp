#include "diagram/build/cavity.hpp"

#include <utility>

namespace svd::detail {

void Cavity::take_middle_of(HalfEdge edge) {
  clear();
  for (const HalfEdge outside : {edge, graph_.twin(edge)}) {
    border_.push_back({graph_.left(outside), graph_.right(outside), outside});
  }
}

// Going anticlockwise, a segment's right side starts at its `from`, and its left side at its `to`.
SiteRef Cavity::first_side(SiteRef segment) const {
  const SiteRecord& record = graph_.sites[segment];
  int from_count = 0;
  int to_count = 0;
  bool is_right = false;
  for (const Border& border : border_) {
    from_count += border.from == record.from ? 1 : 0;
    to_count += border.from == record.to ? 1 : 0;
    is_right = border.from == record.from || (is_right && border.from != record.to);
  }
  if (from_count != 1 || to_count != 1) {
    throw std::logic_error("a segment's cell does not meet each of its ends once");
  }
  return is_right ? segment.reversed() : segment;
}

void Cavity::save(Journal& journal) const {
  for (const TriangleId triangle : triangles_) journal.save_triangle(graph_, triangle);
  for (const Border& border : border_) {
    journal.save_triangle(graph_, triangle_of(border.outside));
    journal.save_site(graph_, border.from.index());
  }
}

// An edge that keeps its middle is on the border twice, and its two new triangles are neighbours.
void Cavity::join_kept_middles() {
  pending_.clear();
  for (std::uint32_t i = 0; i < border_.size(); ++i) {
    if (graph_.at(border_[i].outside).is_in_cavity) pending_.push_back(i);
  }
  // The old twins are about to go, so they can carry each side's new edge over to the other.
  for (const std::uint32_t i : pending_) border_[i].outside = graph_.twin(border_[i].outside);
  for (const std::uint32_t i : pending_) {
    const HalfEdge inside = border_[i].outside;
    border_[i].outside = graph_.twin(inside);
    graph_.set_twin(inside, half_edge(triangles_[i], 0));
  }
  for (const std::uint32_t i : pending_) border_[i].outside = graph_.twin(border_[i].outside);
}

void Cavity::fill(SiteRef site, Journal* journal) {
  SiteRef side = site.is_segment() ? first_side(site) : site;
  const SiteRef right_start = site.is_segment() ? graph_.sites[site].from : site;
  const SiteRef left_start = site.is_segment() ? graph_.sites[site].to : site;

  triangles_.push_back(first_slot(site.index()));
  triangles_.push_back(first_slot(site.index()) + 1);
  if (journal != nullptr) save(*journal);
  if (has_cycle_) join_kept_middles();

  const std::size_t count = border_.size();
  TriangleId previous = triangles_[count - 1];
  for (std::size_t i = 0; i < count; ++i) {
    const Border border = border_[i];
    const TriangleId triangle = triangles_[i];
    const TriangleId following = triangles_[i + 1 == count ? 0 : i + 1];
    side = border.from == right_start ? site.reversed() : border.from == left_start ? site : side;
    graph_.set_triangle(triangle, {side, border.from, border.to},
                        {border.outside, half_edge(following, 2), half_edge(previous, 1)});
    graph_.set_twin(border.outside, half_edge(triangle, 0));
    graph_.sites[border.from].edge = half_edge(triangle, 2);
    previous = triangle;
  }
  graph_.sites[site].edge = half_edge(previous, 1);
  triangles_.clear();
}

}  // namespace svd::detail
