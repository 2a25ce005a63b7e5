#include "projection/antimeridian.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "shapes/polygon/polygon_finder.hpp"

namespace svd::detail {
namespace {

bool jumps(const WorldMap& map, Point from, Point to) {
  return std::abs(to.x - from.x) > map.turn / 2;
}

bool has_jump(const WorldMap& map, const Polyline& line) {
  return std::ranges::adjacent_find(line, [&](Point a, Point b) { return jumps(map, a, b); }) !=
         line.end();
}

bool is_on_seam(const WorldMap& map, Point point) {
  return point.x == map.west || point.x == map.east();
}

// A point on the seam takes the side of the point before it, so that a touch is not a crossing.
void settle_seam_points(const WorldMap& map, Polyline& line) {
  const auto first = std::ranges::find_if(line, [&](Point p) { return !is_on_seam(map, p); });
  Point previous = first != line.end() ? *first : line.front();
  for (Point& point : line) {
    if (is_on_seam(map, point) && jumps(map, previous, point)) {
      point.x = point.x == map.west ? map.east() : map.west;
    }
    previous = point;
  }
}

// The pieces of a ring between crossings of the seam, or nothing if it has none.
std::vector<Polyline> arcs_of(const WorldMap& map, Ring& ring) {
  if (!has_jump(map, ring)) return {};
  ring.pop_back();
  std::ranges::rotate(ring,
                      std::ranges::find_if(ring, [&](Point p) { return !is_on_seam(map, p); }));
  ring.push_back(ring.front());
  MultiLine pieces = map.cut(Line{ring});
  if (pieces.size() == 1) {
    ring = std::move(pieces.front().points);
    return {};
  }
  std::vector<Polyline> arcs;
  for (Line& piece : pieces) arcs.push_back(std::move(piece.points));
  arcs.back().insert(arcs.back().end(), arcs.front().begin() + 1, arcs.front().end());
  arcs.erase(arcs.begin());
  return arcs;
}

// Anticlockwise from the south-east corner.
std::array<Point, 4> corners_of(const WorldMap& map) {
  return {{{map.east(), -map.pole()},
           {map.east(), map.pole()},
           {map.west, map.pole()},
           {map.west, -map.pole()}}};
}

// Joins arcs into rings, by going anticlockwise along the map's boundary from each end to a start.
std::vector<Ring> join_arcs(const WorldMap& map, const std::vector<Polyline>& arcs) {
  using Place = std::pair<std::size_t, double>;  // The side, 0 for east, and how far along it.
  const auto place_of = [&](Point p) { return p.x == map.west ? Place(1, -p.y) : Place(0, p.y); };
  const std::array<Point, 4> corners = corners_of(map);
  std::multimap<Place, const Polyline*> starts;
  for (const Polyline& arc : arcs) starts.emplace(place_of(arc.front()), &arc);
  std::vector<Ring> rings;
  while (!starts.empty()) {
    const auto first = starts.begin();
    Ring ring = *first->second;
    for (bool is_closed = false; !is_closed;) {
      const Place end = place_of(ring.back());
      auto next = starts.lower_bound(end);
      std::size_t sides_passed = next == starts.end() ? 2 : 0;
      next = next == starts.end() ? starts.begin() : next;
      sides_passed = sides_passed + next->first.first - end.first;
      for (std::size_t corner = 1; corner <= 2 * sides_passed; ++corner) {
        ring.push_back(corners[(2 * end.first + corner) % corners.size()]);
      }
      is_closed = next == first;
      const Polyline& arc = *next->second;
      ring.insert(ring.end(), arc.begin(), is_closed ? arc.begin() + 1 : arc.end());
      starts.erase(next);
    }
    rings.push_back(std::move(ring));
  }
  return rings;
}

void give_hole_to_its_shell(MultiPolygon& parts, Ring hole) {
  for (Polygon& part : parts) {
    const PolygonFinder shell({Polygon{part.shell}});
    if (&part == &parts.back() ||
        std::ranges::all_of(hole, [&](Point point) { return !shell.holders(point).empty(); })) {
      part.holes.push_back(std::move(hole));
      return;
    }
  }
}

}  // namespace

double WorldMap::wrap(double longitude) const {
  if (longitude >= west && longitude <= east()) return longitude;
  return std::clamp(longitude - turn * std::floor((longitude - west) / turn), west, east());
}

Line WorldMap::spread_poles(Line line) const {
  const auto is_pole = [&](Point point) { return std::abs(point.y) >= pole(); };
  const Polyline& points = line.points;
  if (std::ranges::none_of(points, is_pole) || std::ranges::all_of(points, is_pole)) return line;
  Line spread;
  const auto add = [&](std::size_t i, double x) {
    spread.points.push_back({x, points[i].y});
    if (!line.measures.empty()) spread.measures.push_back(line.measures[i]);
  };
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!is_pole(points[i])) {
      add(i, points[i].x);
      continue;
    }
    if (i > 0 && !is_pole(points[i - 1])) add(i, points[i - 1].x);
    if (i + 1 < points.size() && !is_pole(points[i + 1])) add(i, points[i + 1].x);
  }
  if (points.front() == points.back() && spread.points.front() != spread.points.back()) {
    add(0, spread.points.front().x);
  }
  return spread;
}

void WorldMap::unwrap(Polyline& line) const {
  for (std::size_t i = 1; i < line.size(); ++i) {
    line[i].x += turn * std::nearbyint((line[i - 1].x - line[i].x) / turn);
  }
}

MultiLine WorldMap::cut(const Line& line) const {
  if (!has_jump(*this, line.points)) return {line};
  Polyline points = line.points;
  settle_seam_points(*this, points);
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
    if (i > 0 && jumps(*this, points[i - 1], points[i])) {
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

MultiPolygon WorldMap::cut(Polygon polygon) const {
  std::vector<Polyline> arcs = arcs_of(*this, polygon.shell);
  const bool is_shell_whole = arcs.empty();
  std::vector<Ring> holes;
  for (Ring& hole : polygon.holes) {
    const std::vector<Polyline> more = arcs_of(*this, hole);
    arcs.insert(arcs.end(), more.begin(), more.end());
    if (more.empty()) holes.push_back(std::move(hole));
  }
  MultiPolygon parts;
  for (Ring& shell : join_arcs(*this, arcs)) parts.push_back({std::move(shell), {}});
  if (is_shell_whole && parts.empty()) return {{std::move(polygon.shell), std::move(holes)}};
  if (is_shell_whole) {  // It holds both poles, and so is a hole in the map.
    holes.push_back(std::move(polygon.shell));
  }
  for (Ring& hole : holes) give_hole_to_its_shell(parts, std::move(hole));
  return parts;
}

MultiPolygon WorldMap::outside_of(Polygon polygon) const {
  const std::array<Point, 4> corners = corners_of(*this);
  polygon.holes.push_back(std::move(polygon.shell));
  polygon.shell = {corners[0], corners[1], corners[2], corners[3], corners[0]};
  return {std::move(polygon)};
}

}  // namespace svd::detail
