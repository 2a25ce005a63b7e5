#include "predicates/border_keys.hpp"

#include <algorithm>
#include <cmath>

#include "predicates/frames.hpp"

namespace svd::detail {
namespace {

constexpr Approx unknown_key{0, full_turn};

Approx shortened(const Precise& value) { return {value.high, std::abs(value.low) + value.error}; }

Approx angle_key(const Vec<Approx>& way) {
  const double size = std::abs(way.x.value) + std::abs(way.y.value);
  const double error = 4 * (way.x.error + way.y.error) / size + 16 * unit_roundoff;
  if (!(error < 1 && size < unbounded)) return unknown_key;
  const double rise = way.y.value / size;
  return {way.x.value < 0 ? 2 - rise : rise < 0 ? full_turn + rise : rise, error};
}

Approx share_key(Approx share, bool is_left) {
  if (!(share.error < 1)) return unknown_key;
  const double value = std::clamp(share.value, 0.0, 1.0);
  return {is_left ? full_turn - value : value, share.error + 8 * unit_roundoff};
}

// `sites` has a point first.
Vec<Precise> way_to_vertex(const SiteTable& table, const SiteTriple& sites) {
  const auto [point, before, after] = sites;
  const PreciseFrame frame(table, table.spot(point));
  const auto normal = [&](SiteRef site) {
    return turned_left(frame.direction(table.directed(site)));
  };
  const bool owns_before = table.ends_at(before, point);
  const bool owns_after = table.ends_at(after, point);
  if (owns_before && owns_after) {
    return normal(before) * frame.length(table.directed(after)) +
           normal(after) * frame.length(table.directed(before));
  }
  if (owns_before || owns_after) return normal(owns_before ? before : after);
  if (after.is_infinity()) return turned_left(frame.point(table.spot(before)));
  if (before.is_infinity()) return -turned_left(frame.point(table.spot(after)));
  const Vertex vertex = classify(table, sites);
  const Spot origin = table.spot(vertex.origin);
  const auto circle = circle_of(table, frame.moved_to(origin), vertex);
  return circle.center + frame.point(origin) * circle.weight;
}

// `sites` has a segment first.
Precise share_of_vertex(const SiteTable& table, const SiteTriple& sites) {
  const Segment carrier = table.carrier({&table[sites[0]], false});
  const PreciseFrame frame(table, {carrier.from});
  Vec<Precise> place;
  if (table.ends_at(sites[0], sites[1]) || table.ends_at(sites[0], sites[2])) {
    place = frame.point(table.spot(sites[table.ends_at(sites[0], sites[1]) ? 1 : 2]));
  } else {
    const Vertex vertex = classify(table, sites);
    const Spot origin = table.spot(vertex.origin);
    const auto circle = circle_of(table, frame.moved_to(origin), vertex);
    place = frame.point(origin) +
            Vec<Precise>{circle.center.x / circle.weight, circle.center.y / circle.weight};
  }
  const Vec<Precise> step = frame.point({carrier.to});
  return dot(place, step) / dot(step, step);
}

}  // namespace

Approx border_key(const SiteTable& table, const SiteTriple& sites) {
  if (sites[0].is_segment()) {
    return share_key(shortened(share_of_vertex(table, sites)), !sites[0].is_reversed());
  }
  const Vec<Precise> way = way_to_vertex(table, sites);
  return angle_key({shortened(way.x), shortened(way.y)});
}

Approx border_key_toward(Predicates& predicates, SiteRef site, Point place) {
  const SiteTable& table = predicates.table();
  if (!site.is_segment()) return angle_key(ApproxFrame(table, table.spot(site)).point({place}));
  const Directed forward{&table[site], false};
  const Segment carrier = table.carrier(forward);
  const ApproxFrame frame(table, {carrier.from});
  const Vec<Approx> step = frame.point({carrier.to});
  return share_key(dot(frame.point({place}), step) * inverse(dot(step, step)),
                   predicates.side(forward, {place}) > 0);
}

}  // namespace svd::detail
