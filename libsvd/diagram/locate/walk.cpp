#include "diagram/locate/walk.hpp"

#include <algorithm>
#include <unordered_set>

namespace svd::detail {

Approach Walk::approach_point(SiteRef point) const {
  const Spot spot = graph_.sites.spot(point);
  const double x = spot.xy.x - query_.xy.x;
  const double y = spot.xy.y - query_.xy.y;
  const double distance = std::sqrt(x * x + y * y);
  return {point, distance, distance * (6 * unit_roundoff) + (2 * spot.error() + underflow_bound)};
}

Approach Walk::approach(SiteRef site) {
  if (!site.is_segment()) return approach_point(site);
  const SiteRecord& record = graph_.sites[site];
  const Spot from = graph_.sites.spot(record.from);
  const int past_start = predicates_.ahead({&record, false}, from, query_);
  const int before_end =
      past_start <= 0 ? 1
                      : predicates_.ahead({&record, true}, graph_.sites.spot(record.to), query_);
  if (past_start <= 0 || before_end <= 0) {
    may_tie_ = may_tie_ || past_start == 0 || before_end == 0;
    return approach_point(past_start <= 0 ? record.from : record.to);
  }
  const Offset offset(query_, from, record.xy);
  return {SiteRef::segment(site.index()), std::abs(offset.across), offset.error};
}

int Walk::compare(const Approach& a, const Approach& b) {
  const double gap = a.distance - b.distance;
  if (std::abs(gap) > a.error + b.error) return gap > 0 ? 1 : -1;
  if (a.site == b.site) return 0;
  if (graph_.sites.are_segment_and_end(a.site, b.site)) return a.site.is_segment() ? -1 : 1;
  const int order = predicates_.farther(query_, a.site, b.site);
  may_tie_ = may_tie_ || order == 0;
  return order;
}

void Walk::start_at(SiteRef site) {
  const Approach other = approach(site);
  if (here_.site.is_infinity() || compare(other, here_) < 0) here_ = other;
}

[[gnu::flatten]] bool Walk::advance(std::uint32_t steps) {
  const auto look_across = [&](HalfEdge edge) {
    const SiteRef neighbour = graph_.right(edge);
    if (neighbour.is_infinity()) return;
    const Approach other = approach(neighbour);
    if (compare(other, here_) < 0) here_ = other;
  };
  SiteRef consulted{};
  for (; steps > 0; --steps) {
    const SiteRef site = here_.site;
    SiteRef large{};
    may_tie_ = false;
    if (!site.is_segment() && predicates_.is_at(graph_.sites.spot(site), query_.xy)) return true;
    trees_.for_each_edge_toward(site, query_.xy, predicates_, [&](HalfEdge edge) {
      look_across(edge);
      if (trees_.has_tree(graph_.right(edge))) large = graph_.right(edge);
    });
    if (here_.site == site) return true;
    // A large cell's neighbours form a long chain, and its tree is a short cut along them.
    if (!large.is_infinity() && large != consulted) {
      consulted = large;
      trees_.for_each_edge_toward(large, query_.xy, predicates_, look_across);
    }
  }
  return false;
}

InputId Walk::owner_of(SiteRef site) {
  const SiteTable& sites = graph_.sites;
  if (site.is_segment()) return sites[site].line;
  if (const InputId point = graph_.site_inputs[site.index()].lowest; point != none) return point;
  const Spot corner = sites.spot(site);
  if (predicates_.is_at(corner, query_.xy)) return graph_.any_input(site);

  Directed best;
  trees_.for_each_flank(site, [&](SiteRef segment) {
    const Directed other{&sites[segment], sites[segment].to == site};
    if (best.record == other.record) return;
    const int half =
        best.record == nullptr ? 1 : predicates_.wedge_half(corner, other, best, query_);
    if (half > 0 || (half == 0 && other.record->line < best.record->line)) best = other;
  });
  return best.record->line;
}

std::pair<InputId, SiteRef> Walk::owner() {
  std::pair best(owner_of(here_.site), here_.site);
  if (!may_tie_) return best;

  // The cells that hold the query are joined by edges through it.
  std::vector<SiteRef> pending{here_.site};
  std::unordered_set<std::uint32_t> seen{here_.site.index()};
  std::unordered_set<std::uint32_t> judged{here_.site.index()};
  while (!pending.empty()) {
    const SiteRef site = pending.back();
    pending.pop_back();
    trees_.for_each_edge_toward(site, query_.xy, predicates_, [&](HalfEdge edge) {
      const SiteRef neighbour = graph_.right(edge);
      if (neighbour.is_infinity()) return;
      const Approach other = approach(neighbour);
      if (compare(other, here_) != 0 || !seen.insert(neighbour.index()).second) return;
      pending.push_back(neighbour);
      if (!judged.insert(other.site.index()).second) return;
      const InputId input = owner_of(other.site);
      if (input < best.first) best = {input, other.site};
    });
  }
  return best;
}

}  // namespace svd::detail
