#include "diagram/locate/hierarchy.hpp"

#include "diagram/build/bulk.hpp"

namespace svd::detail {
namespace {

constexpr std::uint32_t promotion_odds = 16;  // One site in so many is in the next level too.
constexpr std::uint32_t largest_top = 64;
constexpr std::uint32_t steps_from_hint = 12;  // About what the descent costs.

Segment rounded_site(const SiteTable& sites, SiteRef site) {
  if (!site.is_segment()) return {sites[site].xy, sites[site].xy};
  return {sites[sites[site].from].xy, sites[sites[site].to].xy};
}

}  // namespace

Hierarchy::Hierarchy(Graph& graph, const DiagramOptions& options)
    : contents_(options.upper_levels),
      upper_options_{.threads = options.threads},
      base_(graph, options) {
  add_levels();
}

bool Hierarchy::is_promoted(std::size_t height, std::uint32_t site) const {
  if (contents_ == UpperLevels::points && level(height).graph().sites.ref(site).is_segment()) {
    return false;
  }
  // The first site is always taken, so that no level is empty.
  const auto salt = static_cast<std::uint32_t>(height + 1) * max_sites;
  return site == 1 || scrambled(site ^ salt) % promotion_odds == 0;
}

void Hierarchy::add_levels() {
  while (level(uppers_.size()).graph().site_limit() > largest_top) {
    const Graph& top = level(uppers_.size()).graph();
    auto upper = std::make_unique<Upper>();
    for (std::uint32_t site = 1; site < top.site_limit(); ++site) {
      if (!is_promoted(uppers_.size(), site)) continue;
      upper->graph.sites.inputs.push_back(rounded_site(top.sites, top.sites.ref(site)));
      upper->below.push_back(top.sites.ref(site));
    }
    build_in_bulk(upper->graph, upper_options_);
    upper->level = std::make_unique<Level>(upper->graph, upper_options_);
    uppers_.push_back(std::move(upper));
  }
}

SiteRef Hierarchy::start_in(std::size_t height, Point query) const {
  SiteRef start = SiteRef::point(1);
  for (std::size_t above = uppers_.size(); above > height; --above) {
    const Upper& upper = *uppers_[above - 1];
    Walk walk = upper.level->walk(query);
    walk.start_at(start);
    walk.advance();
    start = upper.below[upper.graph.any_input(walk.site())];
  }
  return start;
}

Walk Hierarchy::locate(Point query, SiteRef hint) const {
  Walk walk = base_.walk(query);
  if (!hint.is_infinity()) {
    walk.start_at(hint);
    if (walk.advance(steps_from_hint)) return walk;
  }
  walk.start_at(start_in(0, query));
  walk.advance();
  return walk;
}

void Hierarchy::insert(const Segment& input) {
  std::uint32_t first_new = base_.insert(input, [&](Point place) { return start_in(0, place); });
  for (std::size_t height = 0; height < uppers_.size(); ++height) {
    const Graph& below = level(height).graph();
    Upper& upper = *uppers_[height];
    const std::uint32_t first_new_above = upper.graph.site_limit();
    for (std::uint32_t site = first_new; site < below.site_limit(); ++site) {
      if (!is_promoted(height, site)) continue;
      upper.below.push_back(below.sites.ref(site));
      upper.level->insert(rounded_site(below.sites, below.sites.ref(site)),
                          [&](Point place) { return start_in(height + 1, place); });
    }
    first_new = first_new_above;
  }
  add_levels();
}

}  // namespace svd::detail
