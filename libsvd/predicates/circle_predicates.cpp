// The decisions about a Voronoi vertex's circle.
#include <algorithm>

#include "predicates/predicates.hpp"
#include "predicates/stages.hpp"

namespace svd::detail {
namespace {

// How far the centre is on the left of a segment, times the circle's weight and the segment's
// length.
template <class Frame, class Number>
Number center_height(const Frame& frame, const WeightedCircle<Number>& circle, Directed segment) {
  return cross(frame.direction(segment), circle.center) + frame.clearance(segment) * circle.weight;
}

// A foot is at (centre + offset / weight) / the circle's weight.
template <class Number>
struct Foot {
  Vec<Number> offset;
  Number weight;
};

template <class Frame, class Number>
Foot<Number> foot_of(const Frame& frame, const WeightedCircle<Number>& circle,
                     const Predicates::Target& site) {
  if (site.segment.record == nullptr) {
    return {frame.point(site.spot) * circle.weight - circle.center, Number{1}};
  }
  const Vec<Number> step = frame.direction(site.segment);
  return {-turned_left(step) * center_height(frame, circle, site.segment), dot(step, step)};
}

// On grids, this is the tie that most often needs double-doubles.
SVD_WITH_FMA int cuts_sign(Stages stages, const SiteTable& table, const Vertex& vertex,
                           Directed segment) {
  return stages.from_double_doubles(
      {vertex.first, vertex.second, vertex.third}, [&](const auto& frame) {
        const auto circle = circle_of(table, frame, vertex);
        const auto step = frame.direction(segment);
        const auto height = center_height(frame, circle, segment);
        return circle.radius * circle.radius * dot(step, step) - height * height;
      });
}

// The commonest tie among walls and grids. The centre is on the normal at a segment's end; that
// normal runs along an axis and through the mark, and `segment` runs along the other axis.
bool is_abreast_of_center(const SiteTable& table, const Vertex& vertex, Directed segment,
                          Spot mark) {
  if (vertex.kind != VertexKind::own_end || !vertex.origin.is_input_point() || !mark.is_exact()) {
    return false;
  }
  const Point end = table[vertex.origin].xy;
  const auto keeps = [&](const SiteRecord& piece, double Point::*coordinate) {
    return piece.from.is_input_point() && piece.to.is_input_point() &&
           table[piece.from].xy.*coordinate == table[piece.to].xy.*coordinate;
  };
  const auto both_keep = [&](double Point::*coordinate) {
    return keeps(table[vertex.first], coordinate) && keeps(*segment.record, coordinate);
  };
  return (mark.xy.x == end.x && both_keep(&Point::y)) ||
         (mark.xy.y == end.y && both_keep(&Point::x));
}

}  // namespace

[[gnu::flatten]] BoundedCircle bounded_circle(const SiteTable& table, const Vertex& vertex) {
  const Spot origin = table.spot(vertex.origin);
  if (vertex.kind == VertexKind::corner) return {origin.xy, 0, origin.error()};
  const auto circle = circle_of(table, ApproxFrame(table, origin), vertex);
  const Approx scale = inverse(circle.weight);
  const Approx x = Approx{origin.xy.x} + circle.center.x * scale;
  const Approx y = Approx{origin.xy.y} + circle.center.y * scale;
  const Approx radius = circle.radius * scale;
  return {{x.value, y.value},
          radius.value,
          (x.error + y.error + radius.error + origin.error()) * bound_margin};
}

int Predicates::inside(const Vertex& vertex, Spot place) {
  return Stages(table_, counts_, table_.spot(vertex.origin))
      .from_double_doubles({vertex.first, vertex.second, vertex.third, place.crossing},
                           [&](const auto& frame) {
                             const auto circle = circle_of(table_, frame, vertex);
                             const auto gap = circle.center - frame.point(place) * circle.weight;
                             return circle.radius * circle.radius - dot(gap, gap);
                           });
}

int Predicates::center_ahead(const Vertex& vertex, Directed segment, Spot mark) {
  if (is_abreast_of_center(table_, vertex, segment, mark)) {
    ++counts_.doubles;
    return 0;
  }
  return Stages(table_, counts_, table_.spot(vertex.origin))
      .from_double_doubles(
          {vertex.first, vertex.second, vertex.third, mark.crossing}, [&](const auto& frame) {
            const auto circle = circle_of(table_, frame, vertex);
            return dot(circle.center - frame.point(mark) * circle.weight, frame.direction(segment));
          });
}

int Predicates::cuts(const Vertex& vertex, Directed segment) {
  for (const SiteRef site : {vertex.first, vertex.second, vertex.third}) {
    if (site.is_segment() && table_[site].line == segment.record->line) {
      ++counts_.structure;
      return 0;
    }
  }
  return cuts_sign({table_, counts_, table_.spot(vertex.origin)}, table_, vertex, segment);
}

bool Predicates::coincide(const Vertex& first, const Vertex& second) {
  const Spot second_origin = table_.spot(second.origin);
  const auto gap_sign = [&](bool in_x) {
    return Stages(table_, counts_, table_.spot(first.origin))
        .from_doubles({first.first, first.second, first.third, second.origin, second.first,
                       second.second, second.third},
                      [&](const auto& frame) {
                        const auto a = circle_of(table_, frame, first);
                        const auto b = circle_of(table_, frame.moved_to(second_origin), second);
                        const auto target = b.center + frame.point(second_origin) * b.weight;
                        const auto gap = target * a.weight - a.center * b.weight;
                        return in_x ? gap.x : gap.y;
                      });
  };
  return gap_sign(true) == 0 && gap_sign(false) == 0;
}

int Predicates::feet_orientation(const Vertex& vertex, Target a, Target b, Target c) {
  return Stages(table_, counts_, table_.spot(vertex.origin))
      .from_doubles({vertex.first, vertex.second, vertex.third, a.spot.crossing, b.spot.crossing,
                     c.spot.crossing},
                    [&](const auto& frame) {
                      const auto circle = circle_of(table_, frame, vertex);
                      const auto p = foot_of(frame, circle, a);
                      const auto q = foot_of(frame, circle, b);
                      const auto r = foot_of(frame, circle, c);
                      return cross(p.offset, q.offset) * r.weight +
                             cross(q.offset, r.offset) * p.weight +
                             cross(r.offset, p.offset) * q.weight;
                    });
}

int Predicates::foot_side(const Vertex& vertex, Target site, Directed segment) {
  if (site.segment.record == nullptr) return side(segment, site.spot);
  return Stages(table_, counts_, table_.spot(vertex.origin))
      .from_doubles({vertex.first, vertex.second, vertex.third}, [&](const auto& frame) {
        const auto circle = circle_of(table_, frame, vertex);
        const auto foot = foot_of(frame, circle, site);
        return center_height(frame, circle, segment) * foot.weight +
               cross(frame.direction(segment), foot.offset);
      });
}

}  // namespace svd::detail
