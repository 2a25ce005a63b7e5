// The decisions about points and lines that need no circle.
#include <algorithm>
#include <array>
#include <utility>

#include "predicates/predicates.hpp"
#include "predicates/stages.hpp"

namespace svd::detail {

int Predicates::staged_orientation(Spot a, Spot b, Spot c) {
  return Stages(table_, counts_, a).from_doubles({b.crossing, c.crossing}, [&](const auto& frame) {
    return cross(frame.point(b), frame.point(c));
  });
}

namespace {

SVD_WITH_FMA int in_circle_sign(Stages stages, Point a, Point b, Point c) {
  return stages.from_double_doubles({}, [&](const auto& frame) {
    const auto p = frame.point({a});
    const auto q = frame.point({b});
    const auto r = frame.point({c});
    return dot(p, p) * cross(q, r) + dot(q, q) * cross(r, p) + dot(r, r) * cross(p, q);
  });
}

// Whether the differences from `d` are so short, as on a grid, that in_circle rounds nothing.
//
// Adding `shift` and taking it away leaves a multiple of a power of two above size / 2^12. If that
// changes no difference, the determinant and its parts are below 2^52 times a power of that unit.
bool are_short_from(Point a, Point b, Point c, Point d) {
  const std::array differences{exact_sum(a.x, -d.x), exact_sum(a.y, -d.y), exact_sum(b.x, -d.x),
                               exact_sum(b.y, -d.y), exact_sum(c.x, -d.x), exact_sum(c.y, -d.y)};
  double size = 0;
  for (const Precise& difference : differences) size = std::max(size, std::abs(difference.high));
  const double shift = size * 0x1p42;
  double lost = 0;
  for (const Precise& difference : differences) {
    lost += std::abs(difference.low) + std::abs(difference.high + shift - shift - difference.high);
  }
  return lost == 0 && size > 0x1p-200 && size < 0x1p200;
}

}  // namespace

int Predicates::staged_in_circle(Point a, Point b, Point c, Point d, double estimate) {
  if (are_short_from(a, b, c, d)) {
    ++counts_.doubles;
    return estimate == 0 ? 0 : estimate > 0 ? 1 : -1;
  }
  return in_circle_sign({table_, counts_, {d}}, a, b, c);
}

int Predicates::angle(Spot corner, Spot a, Spot b) {
  return Stages(table_, counts_, corner)
      .from_doubles({a.crossing, b.crossing},
                    [&](const auto& frame) { return dot(frame.point(a), frame.point(b)); });
}

bool Predicates::is_before(Spot a, Spot b) {
  // Rounding never reverses an order.
  if (a.xy.x != b.xy.x) return a.xy.x < b.xy.x;
  if (a.is_exact() && b.is_exact()) return a.xy.y < b.xy.y;
  const auto step = [&](bool in_x) {
    return Stages(table_, counts_, a).from_double_doubles({b.crossing}, [&](const auto& frame) {
      return in_x ? frame.point(b).x : frame.point(b).y;
    });
  };
  const int in_x = step(true);
  return (in_x != 0 ? in_x : step(false)) > 0;
}

int Predicates::staged_turn(Directed first, Directed second) {
  if (first.record->line == second.record->line) {
    ++counts_.structure;
    return 0;
  }
  return Stages(table_, counts_, {}).from_double_doubles({}, [&](const auto& frame) {
    return cross(frame.direction(first), frame.direction(second));
  });
}

int Predicates::staged_side(Directed segment, Spot place) {
  const Segment& input = table_.inputs[segment.record->line];
  if (place.is_exact() ? place.xy == input.from || place.xy == input.to
                       : table_.is_crossing_of(place.crossing, segment.record->line)) {
    ++counts_.structure;
    return 0;
  }
  return Stages(table_, counts_, place).from_double_doubles({}, [&](const auto& frame) {
    return frame.clearance(segment);
  });
}

int Predicates::staged_ahead(Directed segment, Spot mark, Spot place) {
  if (mark.xy == place.xy && mark.crossing == place.crossing) {
    ++counts_.structure;
    return 0;
  }
  return Stages(table_, counts_, mark)
      .from_double_doubles({place.crossing}, [&](const auto& frame) {
        return dot(frame.point(place), frame.direction(segment));
      });
}

int Predicates::farther(Spot place, SiteRef first, SiteRef second) {
  return Stages(table_, counts_, place)
      .from_double_doubles({first, second}, [&](const auto& frame) {
        using Number = typename std::decay_t<decltype(frame)>::Number;
        const auto squared_distance = [&](SiteRef site) {
          if (!site.is_segment()) {
            const auto offset = frame.point(table_.spot(site));
            return std::pair(dot(offset, offset), Number(1));
          }
          const auto height = frame.clearance(table_.directed(site));
          const auto step = frame.direction(table_.directed(site));
          return std::pair(height * height, dot(step, step));
        };
        const auto [a, a_weight] = squared_distance(first);
        const auto [b, b_weight] = squared_distance(second);
        return a * b_weight - b * a_weight;
      });
}

int Predicates::wedge_half(Spot corner, Directed first, Directed second, Spot place) {
  return Stages(table_, counts_, corner).from_doubles({place.crossing}, [&](const auto& frame) {
    const auto offset = frame.point(place);
    return dot(offset, frame.direction(first)) * frame.length(second) -
           dot(offset, frame.direction(second)) * frame.length(first);
  });
}

}  // namespace svd::detail
