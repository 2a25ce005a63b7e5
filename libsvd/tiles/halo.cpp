#include "tiles/halo.hpp"

#include <algorithm>
#include <cmath>

namespace svd::detail::tiles {
namespace {

constexpr std::uint32_t not_loaded = std::numeric_limits<std::uint32_t>::max();

Box disc_part(const Circle& circle, const Box& box) {
  const Point gap = offset_from(box, circle.center);
  if (length(gap) > circle.radius) return {};
  const auto half_chord = [&](double offset) {
    return std::sqrt(circle.radius - offset) * std::sqrt(circle.radius + offset);
  };
  const Point half{half_chord(gap.y), half_chord(gap.x)};
  return common_part(box, {circle.center - half, circle.center + half});
}

Box half_plane_part(Point anchor, Point normal, const Box& box) {
  const Point farthest{normal.x > 0 ? box.max.x : box.min.x, normal.y > 0 ? box.max.y : box.min.y};
  const double depth = dot(farthest - anchor, normal) + slack_for(size_of(anchor) + size_of(box));
  if (depth < 0) return {};
  const Point half{depth / std::abs(normal.x), depth / std::abs(normal.y)};
  return common_part(box, {farthest - half, farthest + half});
}

// A look-up costs as much as reading hundreds of segments, so windows with few between them are
// joined.
void join_windows(const Layout& layout, std::span<Box> windows, std::vector<Box>& joined) {
  constexpr std::size_t segments_per_look_up = 256;
  Box all;
  for (const Box& window : windows) include(all, window);
  if (windows.size() <= 1 ||
      layout.segments_near(all) <= segments_per_look_up * (windows.size() - 1)) {
    if (!all.is_empty()) joined.push_back(all);
    return;
  }
  const auto axis = all.width() > all.height() ? &Point::x : &Point::y;
  std::ranges::sort(windows, {}, [&](const Box& window) { return window.min.*axis; });
  join_windows(layout, windows.first(windows.size() / 2), joined);
  join_windows(layout, windows.subspan(windows.size() / 2), joined);
}

auto segments_of(const FeatureSet& features, std::size_t feature) {
  const std::span<const Part> parts = features.parts_of(feature);
  return std::pair(parts.front().begin, parts.back().end);
}

}  // namespace

Reach Reach::disc(Point anchor, const Circle& circle) {
  const double size = circle.radius + size_of(circle.center);
  if (!(size < 1e300)) return box(anchor, everywhere);
  Reach reach(anchor, {});
  reach.circle_ = {circle.center, circle.radius + slack_for(size)};
  reach.bounds_ =
      common_part(everywhere, grown({circle.center, circle.center}, reach.circle_.radius));
  return reach;
}

Reach Reach::half_plane(Point anchor, Point direction) {
  Reach reach(anchor, everywhere);
  if (std::isfinite(size_of(direction))) reach.normal_ = direction;
  return reach;
}

Box Reach::part_of(const Box& box) const {
  if (!intersects(box, bounds_) || box.is_empty()) return {};
  if (circle_.radius > 0) return disc_part(circle_, box);
  return normal_ == Point{} ? common_part(box, bounds_) : half_plane_part(anchor_, normal_, box);
}

struct Halo::Candidate {
  NumberedFeature numbered;
  std::uint32_t old_begin = not_loaded;  // Its first segment in the last round.
  bool is_fresh = false;                 // It was read in this one.
};

Halo::Halo(const Tiling& tiling, const Box& core) : tiling_(tiling), layout_(tiling.layout()) {
  std::vector<Candidate> candidates;
  tiling.store().read({&core, 1}, [&](NumberedFeature&& numbered) {
    candidates.push_back({std::move(numbered), not_loaded, true});
  });
  assemble(candidates, BoxSet({&core, 1}), {});
  core_ = core;
}

// `visit` returns whether to go on.
template <typename Visit>
void Halo::visit_unread(const Reach& reach, const Box& limit, const Visit& visit) const {
  bool goes_on = true;
  layout_.block_tree().search(
      [&](const Box& box) {
        if (!goes_on || !intersects(box, limit)) return false;
        const Box part = reach.part_of(box);
        return !part.is_empty() && !lies_in(part, core_);
      },
      [&](std::uint32_t block) { goes_on = read_blocks_.contains(block) || visit(block); });
}

bool Halo::is_proven(const Reach& reach) const {
  if (lies_in(reach.bounds(), core_)) return true;
  bool is_clear = true;
  visit_unread(reach, everywhere, [&](std::uint32_t) { return is_clear = false; });
  return is_clear;
}

std::vector<std::uint32_t> Halo::blocks_to_read(const std::vector<Reach>& doubts) const {
  const std::size_t wanted = std::size_t{4} << std::min<std::size_t>(round_, 3);
  std::unordered_set<std::uint32_t> chosen;
  std::vector<std::pair<double, std::uint32_t>> found;
  // Many doubts choose the same blocks, so a sample will do.
  constexpr std::size_t most_samples = 1024;
  for (std::size_t i = 0; i < doubts.size(); i += doubts.size() / most_samples + 1) {
    const Reach& reach = doubts[i];
    const Point anchor = reach.anchor();
    const Box all = common_part(reach.bounds(), layout_.bounds());
    Box limit;
    found.clear();
    for (double radius = layout_.block_side(); found.size() < wanted && !lies_in(all, limit);
         radius *= 2) {
      limit = grown({anchor, anchor}, radius);
      found.clear();
      visit_unread(reach, limit, [&](std::uint32_t block) {
        found.emplace_back(length(offset_from(layout_.blocks()[block].box, anchor)), block);
        return true;
      });
    }
    const auto end = found.begin() + static_cast<std::ptrdiff_t>(std::min(wanted, found.size()));
    std::nth_element(found.begin(), end, found.end());
    std::for_each(found.begin(), end, [&](const auto& halo) { chosen.insert(halo.second); });
  }
  return {chosen.begin(), chosen.end()};
}

void Halo::widen(const std::vector<Reach>& doubts, const std::vector<Mark>& marks,
                 const std::vector<Box>& places) {
  tiling_.check_cancelled();
  const std::vector<std::uint32_t> blocks = blocks_to_read(doubts);
  std::vector<Box> boxes;
  for (const std::uint32_t block : blocks) boxes.push_back(layout_.blocks()[block].box);
  const BoxTree tree(boxes);
  std::vector<Box> windows(blocks.size());
  // Of a block that many doubts intersect, the whole window is needed.
  constexpr std::size_t most_parts = 64;
  std::vector<std::size_t> part_counts(blocks.size());
  std::vector<Box> needs;
  for (const Reach& reach : doubts) {
    tree.search([&](const Box& box) { return !reach.part_of(box).is_empty(); },
                [&](std::uint32_t i) {
                  const Box part = reach.part_of(boxes[i]);
                  if (lies_in(part, core_)) return;
                  if (++part_counts[i] <= most_parts) needs.push_back(part);
                  include(windows[i], part);
                });
  }
  for (std::size_t i = 0; i < windows.size(); ++i) {
    if (part_counts[i] > most_parts) needs.push_back(windows[i]);
  }
  std::erase_if(windows, [](const Box& window) { return window.is_empty(); });
  read_blocks_.insert(blocks.begin(), blocks.end());
  ++round_;

  const FeatureSet& old = loaded_.sites.features;
  std::vector<Mark> old_marks(old.segments().size());
  for (std::size_t i = 0; i < marks.size(); ++i) old_marks[loaded_.segment_of[i]] = marks[i];
  const BoxSet covered(places);
  std::vector<Candidate> candidates;
  for (std::size_t feature = 0; feature < old.size(); ++feature) {
    const auto [begin, end] = segments_of(old, feature);
    const bool is_marked = std::any_of(old_marks.begin() + begin, old_marks.begin() + end,
                                       [](Mark mark) { return mark != Mark::none; });
    if (!is_marked && !old.parts_of(feature).back().is_ring()) continue;
    Shape shape = old.shape(feature);
    if (!is_marked && !covered.intersects(bounds_of(shape))) continue;
    Feature kept{old.fid(feature), old.layer(feature), std::string(old.record(feature)),
                 std::move(shape)};
    candidates.push_back({{std::move(kept), loaded_.ids[feature].serial}, begin});
  }
  const BoxSet needed(needs);
  std::vector<Box> joined;
  join_windows(layout_, windows, joined);
  tiling_.store().read(joined, [&](NumberedFeature&& numbered) {
    const Box box = bounds_of(numbered.feature.shape);
    if (!lies_in(box, core_) && needed.intersects(box)) {
      candidates.push_back({std::move(numbered), not_loaded, true});
    }
  });
  assemble(candidates, needed, old_marks);
}

void Halo::assemble(std::vector<Candidate>& candidates, const BoxSet& needs,
                    const std::vector<Mark>& old_marks) {
  std::vector<std::pair<FeatureId, std::size_t>> order;
  for (const Candidate& each : candidates) order.emplace_back(each.numbered.id(), order.size());
  std::ranges::sort(order);
  loaded_ = {{{}, tiling_.projection()}, {}, {}, {}, {}};
  FeatureSet& features = loaded_.sites.features;
  for (std::size_t i = 0; i < order.size();) {
    // Of a feature that is here twice, the one that was kept comes first.
    const FeatureId id = order[i].first;
    const Candidate& candidate = candidates[order[i].second];
    bool is_fresh = false;
    for (; i < order.size() && order[i].first == id; ++i) {
      is_fresh = is_fresh || candidates[order[i].second].is_fresh;
    }
    features.add(candidate.numbered.feature);
    loaded_.ids.push_back(id);
    const bool is_whole = features.parts().back().is_ring();
    const auto [begin, end] = segments_of(features, features.size() - 1);
    for (std::uint32_t number = begin; number < end; ++number) {
      const Segment& segment = features.segments()[number];
      const Mark mark = candidate.old_begin == not_loaded
                            ? Mark::none
                            : old_marks[candidate.old_begin + number - begin];
      // What was in the core and not kept is known to be too far.
      const Box box = box_of(segment);
      if (is_whole || mark != Mark::none ||
          (is_fresh && !lies_in(box, core_) && needs.intersects(box))) {
        loaded_.inputs.push_back(segment);
        loaded_.segment_of.push_back(number);
        loaded_.marks.push_back(mark);
      }
    }
  }
}

}  // namespace svd::detail::tiles
