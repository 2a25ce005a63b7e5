#include "predicates/frames.hpp"

#include <stdexcept>

namespace svd::detail {

Vec<Precise> PreciseFrame::rest(Spot spot) const {
  const SiteRecord& record = table_[spot.crossing];
  const Segment& first = table_.inputs[record.line];
  const LineCrossing<Precise> crossing(first, table_.inputs[record.to.index()]);
  const Vec<Precise> offset{crossing.offset.x / crossing.weight,
                            crossing.offset.y / crossing.weight};
  return difference<Precise>(first.from, spot.xy) + offset;
}

ExactFrame::ExactFrame(const SiteTable& table, Spot origin, std::span<const SiteRef> others)
    : table_(table) {
  enlarge_for(origin.crossing);
  for (const SiteRef site : others) enlarge_for(site);
  origin_ = enlarged(origin);
}

void ExactFrame::enlarge_for(SiteRef site) {
  if (!site.is_crossing()) return;
  const std::span known(crossings_.data(), crossing_count_);
  for (const Crossing& crossing : known) {
    if (crossing.site == site) return;
  }
  const Segment& first = table_.inputs[table_[site].line];
  LineCrossing<Exact> crossing(first, table_.inputs[table_[site].to.index()]);
  if (crossing.weight.sign() < 0) {
    crossing.offset = -crossing.offset;
    crossing.weight = -crossing.weight;
  }
  for (Crossing& earlier : known) earlier.place = earlier.place * crossing.weight;
  const Vec<Exact> start{Exact(first.from.x), Exact(first.from.y)};
  crossings_.at(crossing_count_++) = {site, (start * crossing.weight + crossing.offset) * scale_};
  scale_ = scale_ * crossing.weight;
}

Vec<Exact> ExactFrame::enlarged(Spot spot) const {
  if (spot.is_exact()) {
    const Vec<Exact> place{Exact(spot.xy.x), Exact(spot.xy.y)};
    return crossing_count_ == 0 ? place : place * scale_;
  }
  for (const Crossing& crossing : std::span(crossings_.data(), crossing_count_)) {
    if (crossing.site == spot.crossing) return crossing.place;
  }
  throw std::logic_error("a crossing was not declared to its exact frame");
}

Vec<Exact> ExactFrame::direction(Directed segment) const {
  return step_along<Exact>(table_.carrier(segment));
}

Exact ExactFrame::length(Directed segment) const {
  const Vec<Exact> step = direction(segment);
  return sqrt(dot(step, step));
}

Exact ExactFrame::clearance(Directed segment) const {
  return cross(point({table_.inputs[segment.record->line].from}), direction(segment));
}

}  // namespace svd::detail
