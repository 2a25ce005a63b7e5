#include "diagram/sweep/priorities.hpp"

#include <algorithm>

#include "diagram/sweep/breakpoints.hpp"
#include "predicates/frames.hpp"
#include "predicates/predicates.hpp"

namespace svd::detail::sweep {
namespace {

// Yap's (A + sqrt(B)) / D, with more roots if the circle touches segments. D is positive.
struct ExactHeight {
  Exact numerator;
  Exact denominator;

  ExactHeight(const SiteTable& table, const Vertex& vertex) {
    const Spot origin = table.spot(vertex.origin);
    const auto circle = circle_of(table, ExactFrame(table, origin, {}), vertex);
    numerator = Exact(origin.xy.y) * circle.weight + circle.center.y + circle.radius;
    denominator = circle.weight;
  }
};

WeightedCircle<Precise> precise_circle(const SiteTable& table, const Vertex& vertex) {
  return circle_of(table, PreciseFrame(table, table.spot(vertex.origin)), vertex);
}

// The upright rectangle of which a vertex's sites are three corners, if there is one.
std::optional<Box> rectangle_of(const SiteTable& table, const Vertex& vertex) {
  if (vertex.kind != VertexKind::three_points) return std::nullopt;
  const Point a = table[vertex.origin].xy;
  const Point b = table[vertex.first].xy;
  const Point c = table[vertex.second].xy;
  if (a.x != b.x && b.x != c.x && c.x != a.x) return std::nullopt;
  if (a.y != b.y && b.y != c.y && c.y != a.y) return std::nullopt;
  return Box{{std::min({a.x, b.x, c.x}), std::min({a.y, b.y, c.y})},
             {std::max({a.x, b.x, c.x}), std::max({a.y, b.y, c.y})}};
}

// Of two cells in one row of a grid, the wider has the higher circle.
std::optional<int> order_in_row(const SiteTable& table, const Vertex& first, const Vertex& second) {
  const auto a = rectangle_of(table, first);
  const auto b = rectangle_of(table, second);
  if (!a || !b || a->min.y != b->min.y || a->max.y != b->max.y) return std::nullopt;
  return (exact_sum(a->max.x, -a->min.x) - exact_sum(b->max.x, -b->min.x)).sign();
}

// The order of two circles through points, if that of their centres and that of their radii are
// certain and do not disagree. It uses no root, so it proves ties wherever the numbers are short.
std::optional<int> order_by_parts(const SiteTable& table, const Vertex& first,
                                  const Vertex& second) {
  if (first.kind != VertexKind::three_points || second.kind != first.kind) return std::nullopt;
  const auto a = precise_circle(table, first);
  const auto b = precise_circle(table, second);
  const Vec<Precise> p = a.center * b.weight;
  const Vec<Precise> q = b.center * a.weight;
  const Precise rise = exact_sum(table[first.origin].xy.y, -table[second.origin].xy.y);
  const auto centers = (rise * a.weight * b.weight + p.y - q.y).sign();
  const auto radii = (dot(p, p) - dot(q, q)).sign();
  if (!centers || !radii || *centers * *radii < 0) return std::nullopt;
  return *centers != 0 ? centers : radii;
}

// Whether one vertex's sites are the other's, moved sideways, as in any pattern that repeats.
bool is_shifted_copy(const SiteTable& table, const Vertex& first, const Vertex& second) {
  const Precise shift = exact_sum(table[first.origin].xy.x, -table[second.origin].xy.x);
  const auto is_shifted = [&](Point a, Point b) {
    return a.y == b.y && (exact_sum(a.x, -b.x) - shift).is_exactly_zero();
  };
  const auto is_copy = [&](SiteRef a, SiteRef b) {
    if (a.is_infinity() || a.is_segment() != b.is_segment()) return a == b;
    if (!a.is_segment()) return is_shifted(table[a].xy, table[b].xy);
    const Segment own = span_of(table, a);
    const Segment other = span_of(table, b);
    return is_shifted(own.from, other.from) && is_shifted(own.to, other.to);
  };
  return first.kind == second.kind && is_copy(first.origin, second.origin) &&
         is_copy(first.first, second.first) && is_copy(first.second, second.second) &&
         is_copy(first.third, second.third);
}

}  // namespace

Priority Priorities::of(const SiteTriple& arcs) {
  const Vertex vertex = classify(table_, arcs);
  const auto exactly_at = [&](SiteRef point) {
    const double height = table_[point].xy.y;
    return Priority{vertex, {height}, levels_++, Precise(height)};
  };
  if (vertex.kind == VertexKind::corner) return exactly_at(vertex.origin);
  for (const SiteRef site : arcs) {
    if (is_underside(table_, site)) return exactly_at(table_[site].from);
  }
  const BoundedCircle circle = bounded_circle(table_, vertex);
  return {vertex, Approx{circle.center.y, circle.error} + Approx{circle.radius}, levels_++};
}

// A new event is proved equal to one other at most. From then on it shares that one's level.
int Priorities::staged_order(const Priority& first, const Priority& second) const {
  const int order = close_order(first, second);
  if (order == 0) first.level = second.level = std::min(first.level, second.level);
  return order;
}

int Priorities::close_order(const Priority& first, const Priority& second) const {
  const auto in_row = order_in_row(table_, first.vertex, second.vertex);
  if (in_row || is_shifted_copy(table_, first.vertex, second.vertex)) {
    ++counts_.structure;
    return in_row.value_or(0);
  }
  auto sign = (finer_height(first) - finer_height(second)).sign();
  if (!sign) sign = order_by_parts(table_, first.vertex, second.vertex);
  if (sign) {
    ++counts_.double_doubles;
    return *sign;
  }
  ++counts_.exact;
  const ExactScope scope;
  const ExactHeight a(table_, first.vertex);
  const ExactHeight b(table_, second.vertex);
  return (a.numerator * b.denominator - b.numerator * a.denominator).sign();
}

int Priorities::staged_order(const Priority& priority, double height) const {
  if (const auto sign = (finer_height(priority) - Precise(height)).sign()) {
    ++counts_.double_doubles;
    return *sign;
  }
  ++counts_.exact;
  const ExactScope scope;
  const ExactHeight own(table_, priority.vertex);
  return (own.numerator - Exact(height) * own.denominator).sign();
}

const Precise& Priorities::finer_height(const Priority& priority) const {
  if (!priority.finer_height) {
    const auto circle = precise_circle(table_, priority.vertex);
    priority.finer_height = Precise(table_[priority.vertex.origin].xy.y) +
                            (circle.center.y + circle.radius) / circle.weight;
  }
  return *priority.finer_height;
}

}  // namespace svd::detail::sweep
