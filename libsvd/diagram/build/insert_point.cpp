// The inserter's work on points.
#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

#include "diagram/build/inserter.hpp"

namespace svd::detail {

class Inserter::PointProbe {
 public:
  PointProbe(Inserter& inserter, Spot place)
      : conflicts_(inserter.conflicts_), territory_(inserter.territory_), place_(place) {}

  bool conflicts(TriangleId triangle) { return conflicts_.with_point(triangle, place_); }
  bool keeps_middle(HalfEdge edge) { return conflicts_.keeps_middle(edge, {place_}); }
  [[nodiscard]] bool admits(SiteRef site) const { return territory_.holds(site); }

 private:
  Conflicts& conflicts_;
  const Territory& territory_;
  Spot place_;
};

std::uint32_t Inserter::new_site() {
  std::uint32_t index = graph_.site_limit();
  if (unused_.empty()) {
    graph_.set_site_limit(index + 1);
  } else {
    index = unused_.back();
    unused_.pop_back();
  }
  graph_.site_inputs[index] = {};
  return index;
}

void Inserter::lend_sites(Inserter& confined, std::size_t count) {
  const std::size_t reused = std::min(count, unused_.size());
  const std::uint32_t old_limit = graph_.site_limit();
  graph_.set_site_limit(old_limit + (count - reused));
  for (std::uint32_t index = graph_.site_limit(); index > old_limit;) confined.release(--index);
  const auto first_reused = unused_.end() - static_cast<std::ptrdiff_t>(reused);
  confined.unused_.insert(confined.unused_.end(), first_reused, unused_.end());
  unused_.erase(first_reused, unused_.end());
}

void Inserter::settle_with(Inserter& confined) {
  unused_.insert(unused_.end(), confined.unused_.begin(), confined.unused_.end());
  confined.unused_.clear();
  count_crossings(std::exchange(confined.uncounted_crossings_, 0));
}

void Inserter::add_input(SiteRef site, InputId input) {
  if (journal_ != nullptr) journal_->save_site(graph_, site.index());
  graph_.add_input(site.index(), input);
}

const Cavity& Inserter::conflict_region_of(SiteRef site, SiteRef neighbour) {
  cavity_.clear();
  if (site.is_segment()) {
    find_conflict_region(graph_.sites[site]);
  } else {
    PointProbe probe(*this, graph_.sites.spot(site));
    graph_.for_each_edge(neighbour, [&](HalfEdge edge) {
      if (cavity_.border().empty() && probe.conflicts(triangle_of(edge))) {
        cavity_.find_conflict_region(triangle_of(edge), probe);
      }
    });
  }
  if (cavity_.border().empty()) throw std::logic_error("a site is in conflict with nothing");
  return cavity_;
}

[[gnu::flatten]] bool Inserter::try_insert_point(SiteRef point, SiteRef near) {
  const Spot place = graph_.sites.spot(point);
  const auto is_across = [&](HalfEdge edge) {
    return predicates().orientation(graph_.sites.spot(graph_.right(edge)),
                                    graph_.sites.spot(graph_.left(edge)), place) < 0;
  };
  HalfEdge edge = graph_.sites[near].edge;
  if (!territory_.holds(graph_.at(edge))) return false;
  while (has_infinity(graph_.at(edge).sites)) edge = graph_.next(edge);
  if (is_across(edge)) edge = graph_.twin(edge);

  // The place is not behind `edge`. It is in conflict with the triangle that holds it.
  while (true) {
    const SiteRef apex = graph_.opposite(edge);
    if (!territory_.holds(apex)) return false;
    if (apex.is_infinity()) break;
    HalfEdge exit = half_edge(triangle_of(edge), corner_after(corner_of(edge)));
    if (!is_across(exit)) {
      exit = half_edge(triangle_of(edge), corner_before(corner_of(edge)));
      if (!is_across(exit)) break;
    }
    edge = graph_.twin(exit);
  }
  PointProbe probe(*this, place);
  if (!cavity_.find_conflict_region(triangle_of(edge), probe)) {
    cavity_.clear();
    return false;
  }
  cavity_.fill(point, journal_);
  return true;
}

void Inserter::insert_point(SiteRef point, std::span<const HalfEdge> edges) {
  const Spot place = graph_.sites.spot(point);
  PointProbe probe(*this, place);
  for (const HalfEdge edge : edges) {
    for (const TriangleId end : {triangle_of(edge), triangle_of(graph_.twin(edge))}) {
      if (!probe.conflicts(end)) continue;
      cavity_.find_conflict_region(end, probe);
      cavity_.fill(point, journal_);
      return;
    }
  }

  // No vertex is in conflict, so the middle of just one edge is.
  const auto is_beside = [&](HalfEdge edge) {
    const SiteRef site = graph_.left(edge);
    if (!site.is_segment()) return conflicts_.loses_middle(edge, place);
    return !graph_.sites.ends_at(site, graph_.right(edge)) &&
           predicates().side(graph_.sites.directed(site), place) > 0 &&
           conflicts_.is_past(triangle_of(edge), site, place) !=
               conflicts_.is_past(triangle_of(graph_.twin(edge)), site, place);
  };
  auto found = std::find_if(edges.begin(), edges.end(), is_beside);
  if (found == edges.end()) {  // All sites are on one line, and the point prolongs it.
    found = std::find_if(edges.begin(), edges.end(),
                         [&](HalfEdge edge) { return graph_.right(edge).is_infinity(); });
  }
  if (found == edges.end()) throw std::logic_error("a point is in conflict with nothing");
  cavity_.take_middle_of(*found);
  cavity_.fill(point, journal_);
}

// The point's cell has no width. It cuts one edge on each side of the segment (Karavelas, figure
// 2).
void Inserter::split(SiteRef segment, SiteRef point, InputId input) {
  if (options_.crossings == Crossings::reject)
    throw CrossingError(graph_.sites[segment].line, input);
  const SiteRef before = SiteRef::segment(segment.index());
  const SiteRef after = SiteRef::segment(new_site());
  const Spot place = graph_.sites.spot(point);

  // Anticlockwise, the right side runs forward past the point, and the left side back.
  HalfEdge right_cut = graph_.sites[before].edge;
  while (conflicts_.is_past(triangle_of(right_cut), before, place)) {
    right_cut = graph_.next(right_cut);
  }
  while (!conflicts_.is_past(triangle_of(graph_.twin(right_cut)), before, place)) {
    right_cut = graph_.next(right_cut);
  }
  if (journal_ != nullptr) {
    journal_->save_site(graph_, before.index());
    journal_->save_triangle(graph_, triangle_of(right_cut));
  }
  HalfEdge left_cut = right_cut;
  do {
    left_cut = graph_.next(left_cut);
    if (journal_ != nullptr) journal_->save_triangle(graph_, triangle_of(left_cut));
  } while (conflicts_.is_past(triangle_of(graph_.twin(left_cut)), before, place));

  const std::array<TriangleId, 4> made{first_slot(point.index()), first_slot(after.index()),
                                       first_slot(after.index()) + 1,
                                       first_slot(point.index()) + 1};
  if (journal_ != nullptr) {
    journal_->save_triangle(graph_, triangle_of(graph_.twin(left_cut)));
    for (const TriangleId triangle : made) journal_->save_triangle(graph_, triangle);
  }

  for (HalfEdge edge = right_cut; edge != left_cut;) {
    edge = graph_.next(edge);
    graph_.set_left(edge, graph_.left(edge).with_index(after.index()));
  }
  // Puts two triangles on an edge; the first meets `first_across`, the second `second_across`.
  const auto cut = [&](HalfEdge edge, TriangleId first, TriangleId second, TriangleId first_across,
                       TriangleId second_across) {
    const HalfEdge back = graph_.twin(edge);
    const SiteRef other = graph_.right(edge);
    graph_.set_triangle(first, {graph_.left(edge), other, point},
                        {half_edge(second, 2), half_edge(first_across, 1), edge});
    graph_.set_triangle(second, {point, other, graph_.right(back)},
                        {back, half_edge(second_across, 1), half_edge(first, 0)});
    graph_.set_twin(edge, half_edge(first, 2));
    graph_.set_twin(back, half_edge(second, 0));
  };
  cut(right_cut, made[0], made[1], made[3], made[2]);
  cut(left_cut, made[2], made[3], made[1], made[0]);

  graph_.sites[after] = graph_.sites[before];
  graph_.site_inputs[after.index()] = graph_.site_inputs[before.index()];
  graph_.sites[before].to = point;
  graph_.sites[after].from = point;
  graph_.sites[before].edge = right_cut;
  graph_.sites[after].edge = left_cut;
  graph_.sites[point].edge = half_edge(made[0], 0);
}

}  // namespace svd::detail
