#include "predicates/rounding.hpp"

#include <array>
#include <cmath>

#include "predicates/frames.hpp"

namespace svd::detail {
namespace {

// Where the estimate leaves doubt, it still narrows the exact search.
double settle(const Precise& estimate, Exact numerator, Exact denominator) {
  if (const auto certain = estimate.rounded()) return *certain;
  const double doubt = 2 * estimate.error + std::abs(estimate.high) * (4 * unit_roundoff);
  return nearest_double(numerator, denominator, estimate.high - doubt, estimate.high + doubt);
}

SVD_WITH_FMA std::array<Precise, 3> estimate_circle(const SiteTable& table, const Vertex& vertex) {
  const Spot origin = table.spot(vertex.origin);
  const PreciseFrame frame(table, origin);
  const auto circle = circle_of(table, frame, vertex);
  Vec<Precise> start{Precise(origin.xy.x), Precise(origin.xy.y)};
  if (!origin.is_exact()) start = start - frame.point({origin.xy});
  return {start.x + circle.center.x / circle.weight, start.y + circle.center.y / circle.weight,
          circle.radius / circle.weight};
}

}  // namespace

Point rounded_crossing(const Segment& first, const Segment& second) {
  const LineCrossing<Precise> estimate(first, second);
  const Precise x = Precise(first.from.x) + estimate.offset.x / estimate.weight;
  const Precise y = Precise(first.from.y) + estimate.offset.y / estimate.weight;
  if (x.rounded() && y.rounded()) return {x.high + 0.0, y.high + 0.0};

  const ExactScope scope;
  const LineCrossing<Exact> crossing(first, second);
  const Exact sign(crossing.weight.sign());
  const Vec<Exact> start{Exact(first.from.x), Exact(first.from.y)};
  const Vec<Exact> place = (start * crossing.weight + crossing.offset) * sign;
  return {settle(x, place.x, crossing.weight * sign), settle(y, place.y, crossing.weight * sign)};
}

Circle rounded_circle(const SiteTable& table, const Vertex& vertex) {
  if (vertex.kind == VertexKind::corner) return {table[vertex.origin].xy, 0};
  const auto [x, y, radius] = estimate_circle(table, vertex);
  if (x.rounded() && y.rounded() && radius.rounded()) {
    return {{x.high + 0.0, y.high + 0.0}, radius.high};
  }

  const ExactScope scope;
  const SiteTriple others{vertex.first, vertex.second, vertex.third};
  const ExactFrame frame(table, table.spot(vertex.origin), others);
  const auto circle = circle_of(table, frame, vertex);
  const Vec<Exact> center = frame.enlarged_origin() * circle.weight + circle.center;
  const Exact weight = circle.weight * frame.scale();
  return {{settle(x, center.x, weight), settle(y, center.y, weight)},
          settle(radius, circle.radius, weight)};
}

}  // namespace svd::detail
