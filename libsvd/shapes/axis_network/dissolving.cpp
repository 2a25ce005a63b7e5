#include "shapes/axis_network/dissolving.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "base/vector2.hpp"
#include "shapes/polygon/geos.hpp"

namespace svd::detail::axes {
namespace {

std::vector<Path> cut_at_boundaries(const Path& line, const BoundaryIndex& boundaries) {
  std::vector<Path> pieces{{line.front()}};
  for (std::size_t i = 1; i < line.size(); ++i) {
    for (const BoundaryIndex::Crossing& crossing :
         boundaries.crossings({line[i - 1].center, line[i].center})) {
      append(pieces.back(), between(line[i - 1], line[i], crossing.fraction));
      const Circle cut = pieces.back().back();
      if (pieces.back().size() > 1) pieces.push_back({cut});
    }
    append(pieces.back(), line[i]);
  }
  if (pieces.back().size() == 1) pieces.pop_back();
  return pieces;
}

// Mitres keep the corners where they are, once the polygon has been grown and shrunk again.
geos::Geometry buffered(const geos::Geometry& area, double distance) {
  constexpr double longest_mitre = 100;  // In distances: a corner of about one degree.
  return geos::Geometry(GEOSBufferWithStyle_r(geos::context(), area.get(), distance, 1,
                                              GEOSBUF_CAP_FLAT, GEOSBUF_JOIN_MITRE, longest_mitre));
}

}  // namespace

std::vector<Dissolved> dissolve(const MultiPolygon& polygons, double gap) {
  std::vector<geos::Geometry> members;
  members.reserve(polygons.size());
  for (const Polygon& polygon : polygons) members.push_back(geos::from(polygon));
  geos::Geometry united = geos::unary_union(geos::collection_of(std::move(members)));
  if (gap > 0) {
    // Shrinking with mitres can cut into the polygons themselves, so they are added again.
    std::vector<geos::Geometry> both;
    both.push_back(buffered(buffered(united, gap / 2), -gap / 2));
    both.push_back(std::move(united));
    united = geos::unary_union(geos::collection_of(std::move(both)));
  }
  MultiPolygon wholes = geos::polygons_of(united);
  std::stable_sort(wholes.begin(), wholes.end(), [](const Polygon& a, const Polygon& b) {
    return is_before(a.shell.front(), b.shell.front());
  });

  const PolygonFinder finder(wholes);
  std::vector<Dissolved> areas(wholes.size());
  for (std::size_t i = 0; i < wholes.size(); ++i) areas[i].whole = std::move(wholes[i]);
  for (std::size_t i = 0; i < polygons.size(); ++i) {
    if (const auto holders = finder.holders(geos::point_on_surface(geos::from(polygons[i])));
        !holders.empty()) {
      areas[holders[0]].members.push_back(i);
    } else {
      areas.push_back({polygons[i], {i}});  // So thin that the union has lost it.
    }
  }
  std::erase_if(areas, [](const Dissolved& area) { return area.members.empty(); });
  return areas;
}

Owners::Owners(const MultiPolygon& polygons) {
  if (polygons.size() < 2) return;
  boundaries_.emplace(Outline(polygons));
  finder_ = PolygonFinder(polygons);
}

std::vector<Owners::Stretch> Owners::share_out(const Path& line) const {
  if (!boundaries_) return {{0, line}};
  std::vector<Stretch> stretches;
  std::optional<std::size_t> owner;
  Path run;
  for (const Path& piece : cut_at_boundaries(line, *boundaries_)) {
    const std::vector<double> distances = distances_along(piece);
    const auto holders =
        finder_.holders(point_along(piece, distances, distances.back() / 2).center);
    if (owner && !holders.empty() && holders[0] != owner)
      stretches.push_back({*owner, std::exchange(run, {})});
    if (!holders.empty()) owner = holders[0];
    for (const Circle& circle : piece) append(run, circle);
  }
  if (!run.empty()) stretches.push_back({owner.value_or(0), std::move(run)});
  return stretches;
}

}  // namespace svd::detail::axes
