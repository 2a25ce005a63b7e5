#include "projection/antimeridian.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "base/box.hpp"
#include "shapes/coverage/surface.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {
namespace {

using coverage::Boundaries;
using coverage::Boundary;
using coverage::Zone;

// Between wrapped points, where nothing spans the map.
bool crosses_seam(const WorldMap& map, Point from, Point to) {
  return std::abs(to.x - from.x) > map.turn / 2;
}

bool is_near_north_pole(const Ring& ring) {
  const Box box = box_around(ring);
  return box.min.y + box.max.y > 0;
}

// Going north along the seam, one zone takes the place of another.
struct SeamChange {
  double y = 0;
  Zone gained = 0;
  Zone lost = 0;
};

class Rim {
 public:
  Rim(const WorldMap& map, const std::vector<bool>& is_closed, Boundaries& boundaries)
      : map_(map), is_closed_(is_closed), boundaries_(boundaries) {}

  // `first` is the zone at the south pole.
  void draw(std::vector<SeamChange> changes, Zone first) {
    std::ranges::sort(changes, {}, &SeamChange::y);
    double y = -map_.pole();
    wind(first, 1);
    add({map_.west, y}, {map_.east(), y});
    changes.push_back({map_.pole(), coverage::outside, coverage::outside});
    for (const SeamChange& change : changes) {
      add({map_.east(), y}, {map_.east(), change.y});
      add({map_.west, change.y}, {map_.west, y});
      y = change.y;
      wind(change.gained, 1);
      wind(change.lost, -1);
    }
    add({map_.east(), y}, {map_.west, y});
  }

 private:
  void wind(Zone zone, int turns) {
    if (zone == coverage::outside || (!is_closed_.empty() && !is_closed_[zone])) return;
    if ((windings_[zone] += turns) == 0) windings_.erase(zone);
  }

  // With a point halfway, no program takes the edge along a pole for a jump.
  void add(Point from, Point to) {
    Polyline line{from, to};
    if (from.x != to.x) line.insert(line.begin() + 1, (from + to) * 0.5);
    for (const auto& [zone, times] : windings_) {
      boundaries_.add_times(line, times, zone, coverage::outside, coverage::no_input);
    }
  }

  const WorldMap& map_;
  const std::vector<bool>& is_closed_;
  Boundaries& boundaries_;
  std::map<Zone, int> windings_;
};

}  // namespace

bool WorldMap::has_jump(const Shape& shape) const {
  bool has_any = false;
  shape.for_each_run([&](const Polyline& run) {
    const auto is_jump = [&](Point a, Point b) { return jumps(a, b); };
    has_any =
        has_any || (&run != &shape.points && std::ranges::adjacent_find(run, is_jump) != run.end());
  });
  return has_any;
}

void WorldMap::unwrap(Polyline& line) const {
  for (std::size_t i = 1; i < line.size(); ++i) {
    line[i].x += turn * std::nearbyint((line[i - 1].x - line[i].x) / turn);
  }
  const Box box = box_around(line);
  const double middle = (box.min.x + box.max.x) / 2;
  if (middle >= west && middle <= east()) return;
  for (Point& point : line) point.x -= turn * std::floor((middle - west) / turn);
}

// By a ray to the north pole.
bool WorldMap::holds(const Ring& ring, Point point) const {
  bool is_inside = false;
  double gained = 0;
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const double width = eastward(ring[i - 1], ring[i]);
    const auto [from, to] =
        width > 0 ? std::pair(ring[i - 1], ring[i]) : std::pair(ring[i], ring[i - 1]);
    const double along = point.x - from.x - turn * std::floor((point.x - from.x) / turn);
    if (along < std::abs(width) && std::lerp(from.y, to.y, along / std::abs(width)) > point.y) {
      is_inside = !is_inside;
    }
    gained += width;
  }
  return is_inside != (std::abs(gained) > turn / 2 && is_near_north_pole(ring));
}

bool WorldMap::has_inside_on_left(const Ring& ring) const {
  Ring continuous{ring.front()};
  for (std::size_t i = 1; i < ring.size(); ++i) {
    continuous.push_back({continuous.back().x + eastward(ring[i - 1], ring[i]), ring[i].y});
  }
  const double gained = continuous.back().x - ring.front().x;
  if (std::abs(gained) > turn / 2) return (gained > 0) == is_near_north_pole(ring);
  continuous.back() = ring.front();
  return runs_anticlockwise(continuous);
}

double WorldMap::wrap(double longitude) const {
  if (longitude < west || longitude > east()) {
    longitude -= turn * std::floor((longitude - west) / turn);
  }
  const double rounding = 0x1p-50 * turn;
  return longitude <= west + rounding || longitude >= east() - rounding ? west : longitude;
}

Line WorldMap::spread_poles(Line line) const {
  const auto is_pole = [&](Point point) { return std::abs(point.y) >= pole(); };
  const Polyline& points = line.points;
  if (std::ranges::none_of(points, is_pole)) return line;
  Line spread;
  const auto add = [&](std::size_t i, double x) {
    spread.points.push_back({x, points[i].y});
    if (!line.measures.empty()) spread.measures.push_back(line.measures[i]);
  };
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (is_pole(points[i]) && i > 0) add(i, points[i - 1].x);
    add(i, points[i].x);
    if (is_pole(points[i]) && i + 1 < points.size()) add(i, points[i + 1].x);
  }
  return spread;
}

MultiLine WorldMap::cut(const Line& line) const {
  const Polyline& points = line.points;
  MultiLine pieces(1);
  const auto measure = [&](std::size_t i) { return line.measures.empty() ? 0 : line.measures[i]; };
  const auto add = [&](Point point, double value) {
    Line& piece = pieces.back();
    if (piece.points.empty() || piece.points.back() != point) {
      piece.points.push_back(point);
      piece.measures.resize(line.measures.empty() ? 0 : piece.points.size(), value);
    }
  };
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (i > 0 && crosses_seam(*this, points[i - 1], points[i])) {
      // Always from the eastern end, so that both directions give the same bits.
      const bool goes_east = points[i - 1].x > points[i].x;
      const std::size_t a = goes_east ? i - 1 : i;
      const std::size_t b = goes_east ? i : i - 1;
      const double before = east() - points[a].x;
      const double fraction = before / (before + (points[b].x - west));
      const double y = std::lerp(points[a].y, points[b].y, fraction);
      const double value = std::lerp(measure(a), measure(b), fraction);
      add({goes_east ? east() : west, y}, value);
      pieces.emplace_back();
      add({goes_east ? west : east(), y}, value);
    }
    add(points[i], measure(i));
  }
  return pieces;
}

void WorldMap::cut(Boundaries& boundaries, Zone likely, const std::vector<bool>& is_closed) const {
  std::vector<SeamChange> changes;
  Boundaries added;
  const auto is_special = [&](Point a, Point b) {
    return crosses_seam(*this, a, b) || std::max(std::abs(a.y), std::abs(b.y)) >= pole();
  };
  for (Boundary& boundary : boundaries.list()) {
    const std::span<const Point> line = boundary.line();
    if (std::ranges::adjacent_find(line, is_special) == line.end()) continue;
    const MultiLine pieces = cut(spread_poles({{line.begin(), line.end()}}));
    for (const Line& piece : pieces) {
      added.add(piece.points, boundary.left, boundary.right, boundary.source);
      if (&piece == &pieces.back()) continue;
      const Point end = piece.points.back();
      changes.push_back(end.x == east() ? SeamChange{end.y, boundary.left, boundary.right}
                                        : SeamChange{end.y, boundary.right, boundary.left});
    }
    boundary.right = boundary.left;
  }
  std::erase_if(boundaries.list(), [](const Boundary& boundary) { return boundary.is_gone(); });
  boundaries.absorb(std::move(added));
  const std::size_t count = boundaries.list().size();
  Rim(*this, is_closed, boundaries).draw(changes, coverage::outside);

  // That leaves out the zone at the south pole, and so turns it inside out. With only some zones at
  // hand, a sliver that rounding has folded must not be taken for it.
  const double least_area = is_closed.empty() ? 0 : turn * turn / 200;
  const Zone first = inside_out_zone(boundaries, is_closed, least_area).value_or(likely);
  if (first == coverage::outside) return;
  boundaries.list().resize(count);
  Rim(*this, is_closed, boundaries).draw(changes, first);
}

}  // namespace svd::detail
