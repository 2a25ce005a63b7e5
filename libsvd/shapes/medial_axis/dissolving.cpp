#include "shapes/medial_axis/dissolving.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "base/vector2.hpp"
#include "shapes/medial_axis/boundary_index.hpp"
#include "shapes/polygon/geos.hpp"

namespace svd::detail::axes {
namespace {

Point point_inside(const Polygon& polygon) {
  const geos::Geometry found(GEOSPointOnSurface_r(geos::context(), geos::from(polygon).get()));
  Point point = polygon.shell.front();
  GEOSGeomGetX_r(geos::context(), found.get(), &point.x);
  GEOSGeomGetY_r(geos::context(), found.get(), &point.y);
  return point;
}

std::vector<Box> boxes_of_polygons(const MultiPolygon& polygons) {
  std::vector<Box> boxes;
  boxes.reserve(polygons.size());
  for (const Polygon& polygon : polygons) boxes.push_back(box_around(polygon.shell));
  return boxes;
}

// Finds the first of some polygons that holds a point.
class PolygonFinder {
 public:
  explicit PolygonFinder(const MultiPolygon& polygons) : tree_(boxes_of_polygons(polygons)) {
    for (const Polygon& polygon : polygons) prepared_.emplace_back(geos::from(polygon));
  }

  [[nodiscard]] std::optional<std::size_t> holding(Point point) const {
    const geos::Geometry place = geos::from(point);
    std::optional<std::size_t> found;
    tree_.visit_intersecting({point, point}, [&](std::size_t i) {
      if ((!found || i < *found) && prepared_[i].intersects(place)) found = i;
    });
    return found;
  }

 private:
  BoxTree tree_;
  std::vector<geos::Prepared> prepared_;
};

std::vector<Path> cut_at_borders(const Path& line, const BoundaryIndex& boundaries) {
  std::vector<Path> pieces{{line.front()}};
  for (std::size_t i = 1; i < line.size(); ++i) {
    for (const BoundaryIndex::Meeting& meeting :
         boundaries.meetings({line[i - 1].center, line[i].center})) {
      append(pieces.back(), between(line[i - 1], line[i], meeting.share));
      const Circle cut = pieces.back().back();
      if (pieces.back().size() > 1) pieces.push_back({cut});
    }
    append(pieces.back(), line[i]);
  }
  if (pieces.back().size() == 1) pieces.pop_back();
  return pieces;
}

// Mitres keep the corners where they are, once the polygon has been grown and shrunk again.
geos::Geometry grown(const geos::Geometry& area, double distance) {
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
  if (gap > 0) united = grown(grown(united, gap / 2), -gap / 2);
  MultiPolygon wholes = geos::polygons_of(united);
  std::stable_sort(wholes.begin(), wholes.end(), [](const Polygon& a, const Polygon& b) {
    return is_before(a.shell.front(), b.shell.front());
  });

  const PolygonFinder finder(wholes);
  std::vector<Dissolved> areas(wholes.size());
  for (std::size_t i = 0; i < wholes.size(); ++i) areas[i].whole = std::move(wholes[i]);
  for (std::size_t i = 0; i < polygons.size(); ++i) {
    if (const auto whole = finder.holding(point_inside(polygons[i]))) {
      areas[*whole].members.push_back(i);
    } else {
      areas.push_back({polygons[i], {i}});  // So thin that the union has lost it.
    }
  }
  std::erase_if(areas, [](const Dissolved& area) { return area.members.empty(); });
  return areas;
}

std::vector<std::vector<Path>> share_out(const std::vector<Path>& lines,
                                         const MultiPolygon& owners) {
  if (owners.size() == 1) return {lines};
  const Outline outline(owners);
  const BoundaryIndex boundaries(outline);
  const PolygonFinder finder(owners);
  std::vector<std::vector<Path>> shares(owners.size());
  for (const Path& line : lines) {
    std::optional<std::size_t> owner;
    Path run;
    for (const Path& piece : cut_at_borders(line, boundaries)) {
      const std::vector<double> distances = distances_along(piece);
      const auto holder =
          finder.holding(point_along(piece, distances, distances.back() / 2).center);
      if (owner && holder && holder != owner) shares[*owner].push_back(std::exchange(run, {}));
      if (holder) owner = holder;
      for (const Circle& circle : piece) append(run, circle);
    }
    if (!run.empty()) shares[owner.value_or(0)].push_back(std::move(run));
  }
  return shares;
}

}  // namespace svd::detail::axes
