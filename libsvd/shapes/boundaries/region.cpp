#include "shapes/boundaries/region.hpp"

#include <tbb/blocked_range.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "base/cancel.hpp"
#include "base/segment_intersection.hpp"
#include "base/vector2.hpp"
#include "shapes/boundaries/boundaries.hpp"
#include "shapes/polygon/geos.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {
namespace {

using coverage::Zone;

// Whether a point is left of a segment. `shift` is 1 if the point is the region's, and so has moved
// by next to nothing, or -1 if the segment is.
bool is_left_when_shifted(const Segment& segment, Point point, int shift) {
  if (const int turn = orientation(segment.from, segment.to, point); turn != 0) return turn > 0;
  const bool if_point_moves = segment.to.y != segment.from.y ? segment.to.y < segment.from.y
                                                             : segment.to.x > segment.from.x;
  return if_point_moves == (shift > 0);
}

// Of two segments that intersect. It lies in both boxes, so exactly on an axis-parallel one.
Point intersection_point(const Segment& segment, const Segment& side) {
  for (const Point corner : {side.from, side.to}) {
    if (orientation(segment.from, segment.to, corner) == 0) return corner;
  }
  Point near = segment.from;
  Point far = segment.to;
  double near_gap = std::abs(signed_distance(side, near));
  double far_gap = std::abs(signed_distance(side, far));
  if (far_gap < near_gap || (far_gap == near_gap && is_before(far, near))) {
    std::swap(near, far);
    std::swap(near_gap, far_gap);
  }
  Point point = near + (far - near) * (near_gap / (near_gap + far_gap));
  for (const Box& box : {box_of(near, far), box_of(side.from, side.to)}) {
    point = {std::clamp(point.x, box.min.x, box.max.x), std::clamp(point.y, box.min.y, box.max.y)};
  }
  return point;
}

}  // namespace

MultiPolygon union_of_any(const MultiPolygon& polygons) {
  std::vector<geos::Geometry> members;
  for (const Polygon& polygon : polygons) {
    geos::Geometry member = geos::from(polygon);
    members.push_back(geos::is_valid(member) ? std::move(member) : geos::make_valid(member));
  }
  if (members.size() == 1) return geos::polygons_of(members.front());
  return geos::polygons_of(geos::unary_union(geos::collection_of(std::move(members))));
}

struct Region::Crossing {
  Point point;
  std::uint32_t side = 0;
  bool is_inwards = false;
};

Region::Region(const Box& box) : is_box_(true) {
  if (box.width() > 0 && box.height() > 0) {
    add_ring(ring_of(box), false);
  }
  tree_ = BoxTree(sides_);
}

Region::Region(const MultiPolygon& polygons) {
  for (const Polygon& polygon : union_of_any(polygons)) {
    add_ring(polygon.shell, false);
    for (const Ring& hole : polygon.holes) add_ring(hole, true);
  }
  tree_ = BoxTree(sides_);
}

void Region::add_ring(const Ring& ring, bool is_hole) {
  const Ring corners = canonical_ring(ring, !is_hole);
  ring_begins_.push_back(static_cast<std::uint32_t>(sides_.size()));
  for (std::size_t i = 1; i < corners.size(); ++i) {
    sides_.push_back({corners[i - 1], corners[i]});
    bounds_.include(corners[i]);
  }
}

bool Region::contains(Point point) const {
  if (!bounds_.contains(point)) return false;
  if (is_box_) return point.x > bounds_.min.x && point.y > bounds_.min.y;
  bool is_inside = false;
  // Turned half round, the ray settles ties as the shift does.
  tree_.visit_intersecting({{-infinity, point.y}, point}, [&](std::uint32_t number) {
    if (ray_crosses(-point, {-sides_[number].from, -sides_[number].to})) is_inside = !is_inside;
  });
  return is_inside;
}

bool Region::is_clear_of(std::span<const Point> line) const {
  bool is_clear = true;
  tree_.visit_intersecting(box_around(line), [&](std::uint32_t) { is_clear = false; });
  return is_clear;
}

void Region::find_crossings(const Segment& segment, std::vector<Crossing>& crossings) const {
  crossings.clear();
  tree_.visit_intersecting(box_of(segment.from, segment.to), [&](std::uint32_t number) {
    const Segment& side = sides_[number];
    const bool ends_inside = is_left_when_shifted(side, segment.to, -1);
    if (is_left_when_shifted(side, segment.from, -1) != ends_inside &&
        is_left_when_shifted(segment, side.from, 1) != is_left_when_shifted(segment, side.to, 1)) {
      crossings.push_back({intersection_point(segment, side), number, ends_inside});
    }
  });
  std::sort(crossings.begin(), crossings.end(), [&](const Crossing& a, const Crossing& b) {
    return coverage::is_sooner(a.point, b.point, segment);
  });
}

template <typename Take, typename Cross>
void Region::split(std::span<const Point> line, const Take& take, const Cross& cross) const {
  int depth = contains(line.front()) ? 1 : 0;
  Polyline part{line.front()};
  std::vector<Crossing> crossings;
  const auto extend = [&](Point point) {
    if (point != part.back()) part.push_back(point);
  };
  for (std::size_t i = 1; i < line.size(); ++i) {
    find_crossings({line[i - 1], line[i]}, crossings);
    for (const Crossing& crossing : crossings) {
      extend(crossing.point);
      if (part.size() > 1) take(part, depth);
      part.assign(1, crossing.point);
      depth += crossing.is_inwards ? 1 : -1;
      cross(crossing);
    }
    extend(line[i]);
  }
  if (part.size() > 1) take(part, depth);
}

std::vector<Polyline> Region::clip(std::span<const Point> line) const {
  std::vector<Polyline> parts;
  const auto take = [&](const Polyline& part, int depth) {
    if (depth > 0) parts.push_back(part);
  };
  split(line, take, [](const Crossing&) {});
  return parts;
}

// Splits boundaries, and notes how the zones change along the region's boundary.
class Region::Clipper {
 public:
  // `starts` are the first sides of the rings, by rising y.
  Clipper(const Region& region, const std::vector<std::uint32_t>& starts,
          const std::vector<bool>& is_closed)
      : region_(region), starts_(starts), is_closed_(is_closed) {}

  coverage::Boundaries& parts() { return parts_; }

  void clip(coverage::Boundary& boundary) {
    count_windings(boundary);
    if (region_.is_clear_of(boundary.line())) {
      if (!region_.contains(boundary.points[0])) boundary.right = boundary.left;
      return;
    }
    const auto take = [&](const Polyline& part, int depth) {
      parts_.add_times(part, depth, boundary.left, boundary.right, boundary.source);
    };
    region_.split(boundary.line(), take, [&](const Crossing& crossing) {
      note(crossing.side, crossing.point, boundary, !crossing.is_inwards);
    });
    boundary.right = boundary.left;
  }

  void absorb(const Clipper& other) {
    changes_.insert(changes_.end(), other.changes_.begin(), other.changes_.end());
  }

  void draw_outline(std::vector<RimPart>* rim) {
    const std::vector<Segment>& sides = region_.sides_;
    std::sort(changes_.begin(), changes_.end(), [&](const Change& a, const Change& b) {
      return a.side != b.side ? a.side < b.side
                              : coverage::is_sooner(a.point, b.point, sides[a.side]);
    });
    auto change = changes_.begin();
    auto ring = region_.ring_begins_.begin();
    for (std::uint32_t side = 0; side < sides.size(); ++side) {
      if (ring != region_.ring_begins_.end() && *ring == side) {
        windings_.clear();
        ++ring;
      }
      Point from = sides[side].from;
      for (; change != changes_.end() && change->side == side; ++change) {
        draw_along(sides[side], from, change->point, rim);
        from = change->point;
        wind(change->gained, 1);
        wind(change->lost, -1);
      }
      draw_along(sides[side], from, sides[side].to, rim);
    }
  }

 private:
  struct Change {
    std::uint32_t side = 0;
    Point point;
    Zone gained = 0;
    Zone lost = 0;
  };

  void note(std::uint32_t side, Point point, const coverage::Boundary& boundary, bool is_to_left) {
    changes_.push_back({side, point, is_to_left ? boundary.left : boundary.right,
                        is_to_left ? boundary.right : boundary.left});
  }

  // The zone at each ring's first corner is what a ray from the far left has changed to by then.
  void count_windings(const coverage::Boundary& boundary) {
    const auto corner_of = [&](std::uint32_t side) { return region_.sides_[side].from; };
    for (std::uint32_t i = 1; i < boundary.size; ++i) {
      const Segment segment{boundary.points[i - 1], boundary.points[i]};
      const bool is_falling = segment.from.y > segment.to.y;
      const auto [low, high] = std::minmax(segment.from.y, segment.to.y);
      auto start = std::partition_point(starts_.begin(), starts_.end(),
                                        [&, y = low](auto side) { return corner_of(side).y < y; });
      for (; start != starts_.end() && corner_of(*start).y < high; ++start) {
        if (is_left_when_shifted(segment, corner_of(*start), 1) == is_falling) {
          note(*start, corner_of(*start), boundary, is_falling);
        }
      }
    }
  }

  void wind(Zone zone, int turns) {
    if (zone == coverage::outside || (!is_closed_.empty() && !is_closed_[zone])) return;
    if ((windings_[zone] += turns) == 0) windings_.erase(zone);
  }

  void draw_along(const Segment& side, Point from, Point to, std::vector<RimPart>* rim) {
    if (from == to) return;
    for (const auto& [zone, times] : windings_) {
      if (rim != nullptr) {
        rim->push_back({side, {from, to}, zone, times});
      } else {
        parts_.add_times(std::array{from, to}, times, zone, coverage::outside, coverage::no_input);
      }
    }
  }

  const Region& region_;
  const std::vector<std::uint32_t>& starts_;
  const std::vector<bool>& is_closed_;
  coverage::Boundaries parts_;
  std::vector<Change> changes_;
  std::map<Zone, int> windings_;
};

void Region::clip(coverage::Boundaries& boundaries, const std::vector<bool>& is_closed,
                  std::vector<RimPart>* rim) const {
  std::vector<std::uint32_t> starts = ring_begins_;
  std::sort(starts.begin(), starts.end(),
            [&](std::uint32_t a, std::uint32_t b) { return sides_[a].from.y < sides_[b].from.y; });
  using Range = tbb::blocked_range<std::size_t>;
  std::vector<coverage::Boundary>& list = boundaries.list();
  tbb::enumerable_thread_specific<Clipper> clippers(std::cref(*this), std::cref(starts),
                                                    std::cref(is_closed));
  tbb::parallel_for(Range(0, list.size(), 1024), [&](const Range& range) {
    check_cancel();
    Clipper& clipper = clippers.local();
    for (std::size_t i = range.begin(); i < range.end(); ++i) clipper.clip(list[i]);
  });
  std::erase_if(list, [](const coverage::Boundary& boundary) { return boundary.is_gone(); });
  Clipper whole(*this, starts, is_closed);
  for (Clipper& clipper : clippers) {
    whole.absorb(clipper);
    boundaries.absorb(std::move(clipper.parts()));
  }
  whole.draw_outline(rim);
  boundaries.absorb(std::move(whole.parts()));
}

}  // namespace svd::detail
