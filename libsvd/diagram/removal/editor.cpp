#include "diagram/removal/editor.hpp"

#include <algorithm>
#include <functional>

namespace svd::detail {

void Editor::begin() {
  dropped_triangles_.clear();
  dropped_sites_.clear();
  closed_gaps_.clear();
}

void Editor::link(HalfEdge first, HalfEdge second) {
  change(triangle_of(first)).twins[corner_of(first)] = second;
  change(triangle_of(second)).twins[corner_of(second)] = first;
  change(graph_.left(first)).edge = first;
  change(graph_.left(second)).edge = second;
}

HalfEdge Editor::flip(HalfEdge edge) {
  const HalfEdge back = graph_.twin(edge);
  const TriangleId kept = triangle_of(back);
  const TriangleId ear = triangle_of(edge);
  const Triangle old_kept = graph_.triangles[kept];
  const Triangle old_ear = graph_.triangles[ear];
  const SiteRef left = graph_.left(edge);
  const SiteRef right = graph_.right(edge);
  const SiteRef before = graph_.opposite(edge);
  const SiteRef after = graph_.opposite(back);
  change(ear) = {{before, right, after}, {}};
  change(kept) = {{after, left, before}, {}};
  link(half_edge(ear, 0), old_kept.twins[corner_after(corner_of(back))]);
  link(half_edge(ear, 1), half_edge(kept, 1));
  link(half_edge(ear, 2), old_ear.twins[corner_before(corner_of(edge))]);
  link(half_edge(kept, 0), old_ear.twins[corner_after(corner_of(edge))]);
  link(half_edge(kept, 2), old_kept.twins[corner_before(corner_of(back))]);
  return half_edge(kept, 2);
}

void Editor::collapse(HalfEdge edge) {
  const auto& twins = graph_.at(edge).twins;
  link(twins[corner_after(corner_of(edge))], twins[corner_before(corner_of(edge))]);
  drop(triangle_of(edge));
}

void Editor::drop(TriangleId triangle) {
  journal_.save_triangle(graph_, triangle);
  dropped_triangles_.push_back(triangle);
}

// From the highest gap down, so that what fills one is never a gap itself.
void Editor::close_gaps() {
  std::sort(dropped_triangles_.begin(), dropped_triangles_.end(), std::greater<>());
  auto triangle_count = static_cast<TriangleId>(graph_.triangles.size());
  for (const TriangleId gap : dropped_triangles_) {
    const TriangleId last = --triangle_count;
    if (gap == last) continue;
    const Triangle moved = change(last);
    change(gap) = {moved.sites, {}};
    for (unsigned corner = 0; corner < 3; ++corner)
      link(half_edge(gap, corner), moved.twins[corner]);
  }

  std::sort(dropped_sites_.begin(), dropped_sites_.end(), std::greater<>());
  std::uint32_t site_limit = graph_.site_limit();
  for (const std::uint32_t gap : dropped_sites_) {
    const std::uint32_t last = --site_limit;
    closed_gaps_.push_back({gap, last});
    journal_.save_site(graph_, gap);
    if (gap == last) continue;
    journal_.save_site(graph_, last);
    graph_.for_each_edge(graph_.sites.ref(last), [&](HalfEdge edge) {
      journal_.save_triangle(graph_, triangle_of(edge));
      journal_.save_site(graph_, graph_.right(edge).index());
    });
    graph_.move_site(last, gap);
  }
  graph_.set_site_limit(site_limit);
}

}  // namespace svd::detail
