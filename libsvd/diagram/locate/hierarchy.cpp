#include "diagram/locate/hierarchy.hpp"

#include <utility>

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

// Not by the site's index, since after removals the same few indices are given again and again.
bool Hierarchy::draw_promotion(SiteRef site) {
  if (contents_ == UpperLevels::points && site.is_segment()) return false;
  return scrambled(++draws_ ^ max_sites) % promotion_odds == 0;
}

void Hierarchy::add_levels() {
  while (level(uppers_.size()).graph().site_limit() > largest_top) {
    const Graph& top = level(uppers_.size()).graph();
    auto upper = std::make_unique<Upper>();
    upper->above.resize(top.site_limit(), none);
    for (std::uint32_t site = 1; site < top.site_limit(); ++site) {
      // The first site is always taken, so that no level is empty.
      if (site > 1 && !draw_promotion(top.sites.ref(site))) continue;
      upper->above[site] = static_cast<InputId>(upper->below.size());
      upper->graph.sites.inputs.push_back(rounded_site(top.sites, top.sites.ref(site)));
      upper->below.push_back(site);
    }
    build_in_bulk(upper->graph, upper_options_);
    upper->level = std::make_unique<Level>(upper->graph, upper_options_);
    uppers_.push_back(std::move(upper));
  }
}

SiteRef Hierarchy::start_in(std::size_t height, Point query) const {
  std::uint32_t start = 1;
  for (std::size_t above = uppers_.size(); above > height; --above) {
    const Upper& upper = *uppers_[above - 1];
    Walk walk = upper.level->walk(query);
    walk.start_at(upper.graph.sites.ref(start));
    walk.advance();
    start = upper.below[upper.graph.any_input(walk.site())];
  }
  return level(height).graph().sites.ref(start);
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
    upper.above.resize(below.site_limit(), none);
    for (std::uint32_t site = first_new; site < below.site_limit(); ++site) {
      if (!draw_promotion(below.sites.ref(site))) continue;
      upper.above[site] = static_cast<InputId>(upper.below.size());
      upper.below.push_back(site);
      upper.level->insert(rounded_site(below.sites, below.sites.ref(site)),
                          [&](Point place) { return start_in(height + 1, place); });
    }
    first_new = first_new_above;
  }
  add_levels();
}

// Renumbers what the level above knows of this one, and adds its inputs whose sites went to `gone`.
void Hierarchy::follow(std::size_t height, const std::vector<ClosedGap>& gaps,
                       std::vector<InputId>& gone) {
  if (height == uppers_.size()) return;
  Upper& upper = *uppers_[height];
  for (const auto [index, last] : gaps) {
    if (const InputId input = std::exchange(upper.above[index], none); input != none) {
      gone.push_back(input);
      upper.below[input] = 1;  // Until it is removed in turn.
    }
    upper.above[index] = upper.above[last];
    if (upper.above[index] != none) upper.below[upper.above[index]] = index;
    upper.above.pop_back();
  }
}

void Hierarchy::remove(InputId input) {
  std::vector<InputId> gone;
  follow(0, base_.remove(input, [&](Point place) { return start_in(0, place); }), gone);
  for (std::size_t height = 1; !gone.empty(); ++height) {
    Level& upper = *uppers_[height - 1]->level;
    for (const InputId own : std::exchange(gone, {})) {
      follow(height, upper.remove(own, [&](Point place) { return start_in(height, place); }), gone);
    }
  }
  while (!uppers_.empty() && uppers_.back()->graph.site_limit() == 1) uppers_.pop_back();
  add_levels();
}

}  // namespace svd::detail
