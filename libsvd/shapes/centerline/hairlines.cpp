#include "shapes/centerline/hairlines.hpp"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "base/vector2.hpp"
#include "shapes/polygon/geos.hpp"

namespace svd::detail::axes {
namespace {

// The polygon is this many times as wide as a hairline. A brook that leaves an estuary, or a groyne
// in one, is seldom under a hundredth of it.
constexpr double hairline_ratio = 250;
// A hairline is this many times as long as it is wide.
constexpr double hairline_slenderness = 100;
// A spike's tip lies this share of its length from its mouth, or more. A creek winds.
constexpr double spike_straightness = 0.95;
// In radii: a disc this far from the mouth fits beside a straight bank, or in a right angle.
constexpr double room_offset = 1.8;

// The stretch of a ring that runs out to a tip and back.
struct Hairline {
  std::size_t first = 0;  // The segments in which it starts and ends.
  std::size_t last = 0;
  Segment mouth;  // Takes its place.
  double width = 0;
  double depth = 0;
  bool is_whole_ring = false;

  // Whether a segment is all within it.
  [[nodiscard]] bool has(std::size_t segment, const Outline& outline) const {
    if (outline.ring_of(segment) != outline.ring_of(first)) return false;
    const Segment& side = outline.segments()[segment];
    if (segment == first && distance(side.from, mouth.from) > width) return false;
    if (segment == last && distance(side.to, mouth.to) > width) return false;
    return is_whole_ring || (first <= last ? first <= segment && segment <= last
                                           : first <= segment || segment <= last);
  }
};

double size_of(const Segment& segment) { return distance(segment.from, segment.to); }

bool doubles_back(const Segment& out, const Segment& back) {
  constexpr double widest_tangent = 0.1;
  const double along = dot(out.to - out.from, back.from - back.to);
  return std::abs(cross(out.to - out.from, back.from - back.to)) < widest_tangent * along;
}

// Closes two sides like a zip, from the tip on, for as long as they stay close together. Gives the
// stretch that is closed each time before its width doubles, shortest first.
std::vector<Hairline> zip(const Outline& outline, std::size_t first, std::size_t last) {
  constexpr double widest_in_depths = 0.2;
  const std::vector<Segment>& sides = outline.segments();
  std::vector<Hairline> stages;
  double first_depth = size_of(sides[first]);
  double last_depth = size_of(sides[last]);
  double stage_width = 0;
  for (double width = distance(sides[first].to, sides[last].from);;) {
    const Segment& out = sides[first];
    const Segment& back = sides[last];
    const bool is_first_shorter = first_depth <= last_depth;
    const Segment mouth = is_first_shorter ? Segment{out.from, nearest_point(back, out.from)}
                                           : Segment{nearest_point(out, back.to), back.to};
    width = std::max(width, size_of(mouth));
    Hairline hairline{first, last, mouth, width, std::min(first_depth, last_depth)};
    if (width > widest_in_depths * hairline.depth) break;
    hairline.is_whole_ring = outline.next(last) == first;
    // A side that has only just been entered is the shore beyond the mouth.
    if (distance(mouth.from, out.to) < width / 2) {
      hairline.first = outline.next(first);
      hairline.mouth.from = out.to;
    }
    if (distance(mouth.to, back.from) < width / 2) {
      hairline.last = outline.previous(last);
      hairline.mouth.to = back.from;
    }
    if (width * hairline_slenderness <= hairline.depth) {
      if (stages.empty() || width > 2 * stage_width) {
        stages.emplace_back();
        stage_width = width;
      }
      stages.back() = hairline;
    }
    if (hairline.is_whole_ring) break;
    if (is_first_shorter) {
      first = outline.previous(first);
      first_depth += size_of(sides[first]);
    } else {
      last = outline.next(last);
      last_depth += size_of(sides[last]);
    }
  }
  return stages;
}

// The hairline, if any, whose tip is at the end of a segment or is the short segment after it.
std::optional<Hairline> hairline_after(std::size_t segment, const BoundaryIndex& boundary) {
  const Outline& outline = boundary.outline();
  const std::vector<Segment>& sides = outline.segments();
  std::size_t back = outline.next(segment);
  if (!doubles_back(sides[segment], sides[back])) {
    const double tip = size_of(sides[back]);
    back = outline.next(back);
    if (!doubles_back(sides[segment], sides[back]) || tip > size_of(sides[segment])) return {};
  }
  const std::vector<Hairline> stages = zip(outline, segment, back);
  const Point tip = sides[segment].to;
  for (std::size_t i = stages.size(); i-- > 0;) {
    const Hairline& stage = stages[i];
    const Point mouth = (stage.mouth.from + stage.mouth.to) * 0.5;
    if (stage.is_whole_ring && outline.ring_of(segment) == 0) continue;
    const bool is_spike =
        cross(sides[segment].to - sides[segment].from, sides[back].to - sides[segment].from) > 0;
    if (is_spike && distance(mouth, tip) < spike_straightness * stage.depth) continue;
    // One that is only a rounding error wide is still judged on a scale that doubles can measure.
    const double radius = std::max(stage.width * hairline_ratio / 2, stage.depth * 1e-6);
    const auto counts = [&](std::size_t side) { return !stage.has(side, outline); };
    // The room must be in the water at the mouth: not up the spike itself, nor beyond a bank.
    const auto suits = [&](Point center) {
      const Point way = center - mouth;
      return boundary.is_clear({center, center}, 2 * stage.width) && boundary.holds(center) &&
             std::ranges::none_of(boundary.crossings({mouth + way * 0.05, center}),
                                  [&](const auto& crossing) { return counts(crossing.segment); });
    };
    if (boundary.room_at(mouth, room_offset * radius, radius, counts, suits)) return stage;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Polygon> without_hairlines(const BoundaryIndex& boundary, bool keeps_holes) {
  const Outline& outline = boundary.outline();
  const std::vector<Segment>& sides = outline.segments();
  std::map<std::size_t, Hairline> hairlines;  // By their first segments.
  std::vector<bool> is_taken(sides.size());
  for (std::size_t segment = 0; segment < sides.size(); ++segment) {
    if (is_taken[segment]) continue;
    const std::optional<Hairline> hairline = hairline_after(segment, boundary);
    if (!hairline || (hairline->is_whole_ring && keeps_holes)) continue;
    std::vector<std::size_t> run{hairline->first};
    while (outline.next(run.back()) != run[0] &&
           (hairline->is_whole_ring || run.back() != hairline->last)) {
      run.push_back(outline.next(run.back()));
    }
    if (std::ranges::any_of(run, [&](std::size_t side) { return is_taken[side]; })) continue;
    for (const std::size_t side : run) is_taken[side] = true;
    hairlines.emplace(hairline->first, *hairline);
  }
  if (hairlines.empty()) return std::nullopt;

  Polygon polygon;
  for (std::size_t number = 0; number < outline.ring_count(); ++number) {
    Ring ring;
    for (std::size_t i = outline.first_of(number); i < outline.first_of(number + 1); ++i) {
      const auto found = hairlines.find(i);
      if (!is_taken[i]) {
        ring.insert(ring.end(), {sides[i].from, sides[i].to});
      } else if (found != hairlines.end() && !found->second.is_whole_ring) {
        const Hairline& hairline = found->second;
        ring.insert(ring.end(), {sides[i].from, hairline.mouth.from, hairline.mouth.to,
                                 sides[hairline.last].to});
      }
    }
    if (ring.empty()) continue;
    ring.push_back(ring.front());
    ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
    (number == 0 ? polygon.shell : polygon.holes.emplace_back()) = std::move(ring);
  }
  // Something may have lain inside a hairline.
  if (polygon.shell.empty() || !geos::is_valid(MultiPolygon{polygon})) return std::nullopt;
  return polygon;
}

}  // namespace svd::detail::axes
